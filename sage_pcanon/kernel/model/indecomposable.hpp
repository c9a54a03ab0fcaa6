// B_w, split off B_ws B_s once for each descent s.
#pragma once

#include "model/costalk.hpp"
#include "model/leaf_cache.hpp"
#include "model/roots.hpp"

namespace pcanon {

// B_w as a summand of B_u B_s. The identity has one too, with no letter, and a = b.
class Splitting {
 public:
  static constexpr int kNoLetter = -1;

  // The costalks get their near words here, all 0.
  Splitting(int s, Element u, std::vector<Costalk> costalks);
  Splitting(Splitting&&) = default;

  int letter() const { return letter_; }
  Element parent() const { return parent_; }
  const std::vector<Costalk>& costalks() const { return costalks_; }
  int index_of(const Costalk& costalk) const { return static_cast<int>(&costalk - &costalks_[0]); }

  // The costalk at x, on either side of its pair, or null.
  const Costalk* at(Element x) const {
    for (std::size_t i = hash(x);; i = (i + 1) & (table_.size() - 1))
      if (table_[i].x == x || table_[i].x < 0)
        return table_[i].x == x ? &costalks_[table_[i].index] : nullptr;
  }
  int rank_at(Element x) const { return at(x) ? at(x)->rank() : 0; }

  // With all its matrices packed, and in memory.
  std::int64_t bytes() const;

 private:
  struct Entry {
    Element x = -1;
    int index = 0;
  };
  std::size_t hash(Element x) const { return (x * std::uint64_t{0x9e3779b97f4a7c15}) >> shift_; }

  int letter_;
  Element parent_;
  std::vector<Costalk> costalks_;
  std::vector<Limb> words_;  // One allocation: most costalks have rank 1.
  std::vector<Entry> table_;
  int shift_ = 63;
};

inline int side_of(const Pair& pair, Element x) { return x == pair.upper() ? kUpper : kLower; }

// The first splitting is the main one. Its bases are the ones in which B_w is a factor or a target.
struct Indecomposable {
  std::vector<Splitting> splittings;

  const Splitting& main() const { return splittings.front(); }
  const Splitting& by(int s) const;

  // Calls visit(costalk, part, packed matrix) for each that is not empty.
  template <class Visit>
  void for_packed(Visit&& visit) const {
    for (const Splitting& splitting : splittings)
      for (const Costalk& costalk : splitting.costalks())
        for (int part = 0; costalk.is_large() && part < costalk.parts(); ++part)
          if (costalk.entries(part)) visit(costalk, part, costalk.packed(part));
  }
};

// What a step of the induction stands on.
struct Context : Arithmetic {
  const Cosets& cosets;
  const Roots& roots;
  const std::vector<std::unique_ptr<Indecomposable>>& objects;
  LeafCache& cache;
  const Packing packing;

  const Indecomposable& object(Element w) const;
  Matrix read(const Costalk& costalk, int part) const { return costalk.read(part, packing); }

  // Before allocating so many words.
  void reserve(std::size_t words) const {
    if (words > 1 << 20) control.reserve(words * sizeof(Limb));
  }

  // Runs the tasks on all threads if there is work enough, in products of entries, to share.
  template <class Body>
  void for_each(std::size_t count, double work, Body&& body) const {
    constexpr double kWorthSharing = 1e5;
    if (work > kWorthSharing) return control.for_each(count, body);
    control.poll();
    for (std::size_t i = 0; i < count; ++i) body(i);
  }
};

}  // namespace pcanon
