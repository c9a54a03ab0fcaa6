// One costalk of B_w, as a summand of B_u B_s.
//
// B_w is invariant under s, so one basis serves both elements of a pair a < b = as. Vectors are
// rows, and a map is a matrix that multiplies from the right. The costalk of B_u B_s has a basis
// vector for each of B_u at a and then for each of B_u at b: these are its two slots.
#pragma once

#include <array>

#include "arithmetic/view.hpp"
#include "coxeter/cosets.hpp"
#include "model/packed_matrix.hpp"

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

// What it takes to pack matrices, and to read them again.
struct Packing {
  int limbs, width;  // the words of an entry, and the bytes of a word
  Disk& disk;
  int now;  // counts the lengths that were built, to tell cold matrices from hot
};

// Most costalks are small, and their words lie in their Splitting. A few large ones have nearly all
// the words. These are open while their step runs, and packed from then on.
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

  // The parts from this one on are empty.
  int parts() const { return main_ ? kToMain : kParts; }
  std::size_t entries(int part) const { return std::size_t(shape(part)[0]) * shape(part)[1]; }
  std::size_t word_count(int limbs) const;

  // What the Splitting holds: the degrees, the order, and the matrices of a small costalk.
  Limb* near_words() const { return words_; }
  std::size_t near_count() const { return large_ ? rank_ + translated_rank() : offsets_[kParts]; }

  bool is_large() const { return large_ != nullptr; }
  PackedMatrix& packed(int part) const { return large_->packed[part]; }
  // What a large costalk takes beside its words.
  std::size_t overhead() const {
    return large_ ? sizeof(Large) + parts() * sizeof(PackedMatrix) : 0;
  }

  // For the step that makes it: all matrices start as 0, are written, and are then packed.
  void open(int limbs) const;
  View operator[](int part) const {
    const auto [rows, columns] = shape(part);
    return View(large_ ? open_words(part) : words_ + offsets_[part], rows, columns);
  }
  void pack(const Packing& packing) const;

  // For any step.
  Matrix read(int part, const Packing& packing) const {
    return large_ && !large_->open ? unpacked(part, packing) : Matrix::borrowing((*this)[part]);
  }

 private:
  friend class Splitting;

  struct Large {
    std::unique_ptr<PackedMatrix[]> packed;
    std::unique_ptr<Limb[]> open{};
    int limbs = 0;
  };

  std::array<int, 2> shape(int part) const {
    if (part >= kToMain) return {main_ ? 0 : rank_, rank_};
    if (part >= kUp) return {slot_ranks[part - kUp], rank_};
    if (part >= kDown) return {rank_, slot_ranks[part - kDown]};
    if (part == kGram) return {main_ ? rank_ : 0, rank_};
    if (part == kKilled) return {translated_rank() - rank_, rank_};
    return {slot_ranks[kUpper], slot_ranks[kLower]};
  }
  Limb* open_words(int part) const;
  Matrix unpacked(int part, const Packing& packing) const;

  int rank_;
  std::array<std::uint16_t, kParts + 1> offsets_{};  // of a small costalk
  bool main_;
  Limb* words_ = nullptr;
  std::unique_ptr<Large> large_;
};

}  // namespace pcanon
