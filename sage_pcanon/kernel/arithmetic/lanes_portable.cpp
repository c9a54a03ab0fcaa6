// Two lanes, which the compiler maps to whatever every processor of the kind has.
#include <algorithm>
#include <cfloat>
#include <cstring>
#include <type_traits>

#include "arithmetic/lane_ring.hpp"

namespace pcanon {
namespace {

#define PCANON_TARGET
constexpr int kRegisters = 14;  // x86 has 16, and needs some for products.

struct Lanes {
  static constexpr int kCount = 2;
  static_assert(kCount <= kPadding);
  using Doubles = double __attribute__((vector_size(16)));

  static Doubles load(const Limb* limbs, int) {
    return Doubles{static_cast<double>(limbs[0]), static_cast<double>(limbs[1])};
  }
  static void store(Limb* limbs, Doubles values, int count) {
    limbs[0] = static_cast<Limb>(values[0]);
    if (count > 1) limbs[1] = static_cast<Limb>(values[1]);
  }
  static Doubles spread(Limb limb) { return Doubles{} + static_cast<double>(limb); }
  static Doubles multiply_add(Doubles a, Doubles b, Doubles c) { return a * b + c; }
  static unsigned nonzero(const Limb* limbs, std::ptrdiff_t plane, int n, int) {
    Limb first = 0, second = 0;
    for (int k = 0; k < n; ++k) first |= limbs[k * plane], second |= limbs[k * plane + 1];
    return (first != 0) + 2 * (second != 0);
  }
};

#include "arithmetic/lane_loops.hpp"

}  // namespace

std::optional<LaneLoops> portable_loops(int limbs) { return loops_for(limbs); }

}  // namespace pcanon
