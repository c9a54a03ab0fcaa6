// One costalk of B_w, as a summand of B_u B_s.
//
// B_w is invariant under s, so one basis serves both elements of a pair a < b = as. Vectors are
// rows, and a map is a matrix that multiplies from the right. The costalk of B_u B_s has a basis
// vector for each of B_u at a and then for each of B_u at b: these are its two slots.
#pragma once

#include <array>

#include "arithmetic/view.hpp"
#include "coxeter/cosets.hpp"

namespace pcanon {

constexpr int kLower = 0, kUpper = 1;

struct Pair {
  std::array<Element, 2> sides;   // a and b
  std::array<int, 2> slot_ranks;  // the ranks of B_u there

  Element upper() const { return sides[kUpper]; }
  int translated_rank() const { return slot_ranks[kLower] + slot_ranks[kUpper]; }
  // The columns of one slot, in a map into B_u B_s.
  View slot(const View& map, int side) const {
    return map.column_range(side == kLower ? 0 : slot_ranks[kLower], slot_ranks[side]);
  }
};

// The matrices of a costalk. Those from kDown on come for each side, as kDown + side.
enum Part : int {
  kPhi = 0,     // B_u at b to B_u at a: the leaves from B_b, read at a
  kKilled = 1,  // the projection, on the basis vectors that did not survive
  kGram = 2,    // the local intersection form at b; on the main splitting only
  kDown = 3,    // the dot B_w -> B_u
  kUp = 5,      // the dot B_u -> B_w
  kToMain = 7,  // the isomorphism to the main splitting; on the others only
  kFromMain = 9,
  kParts = 11,
};

class Costalk : public Pair {
 public:
  // Only a shape, until a Splitting gives it words.
  Costalk(const Pair& pair, int rank, bool main, int limbs);

  int rank() const { return rank_; }
  bool main() const { return main_; }
  // The degrees of the basis at b, in rising order. At a they are 1 more.
  int* degrees() const { return words_; }
  // The basis vectors of B_u B_s that survive, and then the others.
  int* order() const { return degrees() + rank_; }
  View operator[](int part) const {
    const auto [rows, columns] = shape(part);
    return View(words_ + offsets_[part], rows, columns);
  }

  // All of the above, as it is stored.
  Limb* words() const { return words_; }
  std::size_t word_count() const { return offsets_[kParts]; }

 private:
  friend class Splitting;

  std::array<int, 2> shape(int part) const {
    if (part >= kToMain) return {main_ ? 0 : rank_, rank_};
    if (part >= kUp) return {slot_ranks[part - kUp], rank_};
    if (part >= kDown) return {rank_, slot_ranks[part - kDown]};
    if (part == kGram) return {main_ ? rank_ : 0, rank_};
    if (part == kKilled) return {translated_rank() - rank_, rank_};
    return {slot_ranks[kUpper], slot_ranks[kLower]};
  }

  int rank_;
  bool main_;
  std::array<std::uint32_t, kParts + 1> offsets_;
  Limb* words_ = nullptr;
};

}  // namespace pcanon
