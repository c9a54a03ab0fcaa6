// The paper's main algorithm on costalks: the order of the steps, and what they leave behind.
#pragma once

#include <optional>

#include "coxeter/solver.hpp"
#include "model/character.hpp"

namespace pcanon {

class Model : public Solver {
 public:
  // p = 0 is the empty Natural.
  Model(std::shared_ptr<Cosets> cosets, Natural p, int digits, std::optional<int> margin,
        std::string vector_path);

  static int suggested_digits(const Natural& p, int length);
  int digits() const { return ring_->digits(); }
  int lost_digits() const { return precision_->lost(); }
  void restart(int digits);

  Elements plan(const Elements& targets, Control& control) override;
  Elements needs(const Elements& elements, Control& control);
  void build(const Elements& elements, Control& control) override;

  bool known(Element w) const override { return std::size_t(w) < results_.size() && results_[w]; }
  void add_terms(Element w, Terms& terms) const override;

  bool has_matrices(Element w) const;
  std::int64_t matrix_bytes(Element w) const;
  void drop_matrices(Element w);

  // These are in storage.cpp.
  std::string dump_results(const Elements& elements) const override;
  Elements load_results(std::string_view bytes) override;
  std::string dump_matrices(const Elements& elements) const;
  Elements load_matrices(std::string_view bytes);

 private:
  const Character& result(Element w) const;
  Elements upper_elements(Element u, int s, Control& control);
  std::vector<int> descents_by_cost(Element w) const;
  void build_with_cache(const Elements& elements, std::int64_t budget, Control& control);
  void build_element(const Context& context, Element w);
  void store(Element w, Character character);
  void keep(Element w, std::unique_ptr<Indecomposable> object);
  void make_room();

  const Natural p_;
  const std::optional<int> margin_;
  const std::string vector_path_;
  KazhdanLusztig canonical_;
  Characters results_;

  std::unique_ptr<Ring> ring_;
  std::unique_ptr<Precision> precision_;
  Roots roots_;
  std::unique_ptr<LeafCache> cache_;
  std::vector<std::unique_ptr<Indecomposable>> objects_;
  std::atomic<std::int64_t> stored_bytes_{0};
};

}  // namespace pcanon
