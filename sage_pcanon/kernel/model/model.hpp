// The paper's main algorithm on costalks: the order of the steps, and what they leave behind.
#pragma once

#include <optional>

#include "coxeter/solver.hpp"
#include "model/images.hpp"

namespace pcanon {

class Model : public Solver {
 public:
  struct Options {
    std::optional<int> margin;
    std::string vector_path;
    bool automorphisms = false, proof = false;
  };

  // p = 0 is the empty Natural.
  Model(std::shared_ptr<Cosets> cosets, Natural p, int digits, Options options);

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

  std::int64_t images() const { return images_taken_; }

  // These are in paging.cpp.
  void drop_spent(const Elements& elements);
  void drop_leaves() { cache_ = std::make_unique<LeafCache>(); }
  std::int64_t spill(std::int64_t bytes, Control& control);
  std::int64_t spilled_bytes() const;
  std::int64_t bytes_read() const { return disk_->bytes_read(); }

  // These are in storage.cpp.
  std::string dump_results(const Elements& elements) const override;
  Elements load_results(std::string_view bytes) override;
  std::string dump_matrices(const Elements& elements) const;
  Elements load_matrices(std::string_view bytes);
  void note_saved(Element w, const std::string& path, std::uint64_t end);

 private:
  const Character& result(Element w) const;
  Elements upper_elements(Element u, int s, Control& control);
  void take_images(Control& control);
  Packing packing() const { return {ring_->limbs(), ring_->bytes_per_limb(), *disk_, now_}; }
  void build_length(const Elements& elements, Control& control);
  void build_element(const Context& context, Element w);
  void store(Element w, Character character);
  void keep(Element w, std::unique_ptr<Indecomposable> object);
  void make_room();

  const Natural p_;
  const Options options_;
  KazhdanLusztig canonical_;
  Characters results_;
  Images images_;
  std::int64_t images_taken_ = 0;

  std::unique_ptr<Ring> ring_;
  std::unique_ptr<Precision> precision_;
  Roots roots_;
  std::unique_ptr<LeafCache> cache_;
  std::int64_t most_for_cache_ = INT64_MAX;  // lowered when the system refuses memory
  std::unique_ptr<Disk> disk_;
  int now_ = 0, last_length_ = 0;
  std::vector<std::unique_ptr<Indecomposable>> objects_;
  std::atomic<std::int64_t> stored_bytes_{0};
};

}  // namespace pcanon
