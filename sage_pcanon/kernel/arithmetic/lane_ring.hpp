// Z / p^N in balanced limbs of base P = p^k, multiplied as doubles in vector lanes.
//
// A product needs no modulus: the limbs past the last are dropped. Sums stay below 2^51, so every
// operation is exact, and a carry rounds to the same quotient with or without FMA. It leaves a limb
// in (-P/2, P/2], so a residue has one form, in whatever order its terms were added.
#pragma once

#include <optional>

#include "arithmetic/ring.hpp"

namespace pcanon {

constexpr int kMostLimbs = 64;
constexpr int kMostTerms = 64;

struct LaneLayout {
  int p, digits_per_limb, limbs;
  int base;        // P
  double inverse;  // 1 / P
  double bias;     // 1/2 if P is even, so that no quotient is half way
  int terms;       // how many products may be added before the carries are due
};

// None if p or the precision is too large.
std::optional<LaneLayout> lane_layout(const Natural& p, int digits);

// The hot loops, compiled once for each path and each small number of limbs.
struct LaneLoops {
  void (*multiply)(const LaneLayout&, const View& out, const View& a, const View& b, Mode);
  // block * factor / P, for a factor up to P. False if that is not exact.
  bool (*drop_limb)(const LaneLayout&, const View& block, int factor);
};
std::optional<LaneLoops> portable_loops(int limbs);
// None if the processor lacks the instructions.
std::optional<LaneLoops> avx2_loops(int limbs);
std::optional<LaneLoops> avx512_loops(int limbs);

std::unique_ptr<Ring> make_lane_ring(const LaneLayout& layout, const LaneLoops& loops);

}  // namespace pcanon
