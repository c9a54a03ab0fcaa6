// Two lanes, which the compiler maps to whatever every processor of the kind has.
#include <algorithm>
#include <cfloat>
#include <cstring>

#include "arithmetic/lane_ring.hpp"

namespace pcanon {
namespace {

#define PCANON_TARGET
constexpr int kLanes = 2;
using Doubles = double __attribute__((vector_size(16)));
using Limbs = Limb __attribute__((vector_size(8)));

inline Doubles load(const Limb* limbs) {
  return Doubles{static_cast<double>(limbs[0]), static_cast<double>(limbs[1])};
}
inline Limbs to_limbs(Doubles values) { return __builtin_convertvector(values, Limbs); }

#include "arithmetic/lane_loops.hpp"

}  // namespace

std::optional<LaneLoops> portable_loops(int limbs) { return loops_for(limbs); }

}  // namespace pcanon
