// Four lanes with fused multiply-add. Only these functions are compiled for AVX2.
#include <algorithm>
#include <cfloat>
#include <cstring>

#include "arithmetic/lane_ring.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

namespace pcanon {
namespace {

#define PCANON_TARGET __attribute__((target("avx2,fma")))
constexpr int kLanes = 4;
using Doubles = double __attribute__((vector_size(32)));
using Limbs = Limb __attribute__((vector_size(16)));

PCANON_TARGET inline Doubles load(const Limb* limbs) {
  return _mm256_cvtepi32_pd(_mm_loadu_si128(reinterpret_cast<const __m128i*>(limbs)));
}
PCANON_TARGET inline Limbs to_limbs(Doubles values) {
  return reinterpret_cast<Limbs>(_mm256_cvttpd_epi32(values));
}

#include "arithmetic/lane_loops.hpp"

}  // namespace

std::optional<LaneLoops> avx2_loops(int limbs) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return std::nullopt;
  return loops_for(limbs);
}

}  // namespace pcanon
#else
std::optional<pcanon::LaneLoops> pcanon::avx2_loops(int) { return std::nullopt; }
#endif
