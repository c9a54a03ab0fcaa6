// What the algorithms share. _native.pyi says what each call promises.
#pragma once

#include <memory>
#include <utility>

#include "coxeter/records.hpp"
#include "coxeter/terms.hpp"

namespace pcanon {

// The bindings check that elements exist, and that they are known where they must be.
class Solver {
 public:
  explicit Solver(std::shared_ptr<Cosets> cosets) : cosets_(std::move(cosets)) {}
  virtual ~Solver() = default;

  const std::shared_ptr<Cosets>& cosets() const { return cosets_; }

  virtual Elements plan(const Elements& targets, Control& control) = 0;
  virtual void build(const Elements& elements, Control& control) = 0;
  virtual bool known(Element w) const = 0;
  virtual void add_terms(Element w, Terms& terms) const = 0;
  virtual std::string dump_results(const Elements& elements) const = 0;
  virtual Elements load_results(std::string_view bytes) = 0;

 protected:
  std::shared_ptr<Cosets> cosets_;
};

}  // namespace pcanon
