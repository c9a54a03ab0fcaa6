// Four lanes with fused multiply-add. Only these functions are compiled for AVX2.
#include <algorithm>
#include <cfloat>
#include <cstring>
#include <type_traits>

#include "arithmetic/lane_ring.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

namespace pcanon {
namespace {

#define PCANON_TARGET __attribute__((target("avx2,fma")))
constexpr int kRegisters = 16;

struct Lanes {
  static constexpr int kCount = 4;
  static_assert(kCount <= kPadding);
  using Doubles = double __attribute__((vector_size(32)));

  PCANON_TARGET static __m128i read(const Limb* limbs) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(limbs));
  }
  PCANON_TARGET static Doubles load(const Limb* limbs, int) {
    return _mm256_cvtepi32_pd(read(limbs));
  }
  // The masked store of AVX2 is slow on many processors.
  PCANON_TARGET static void store(Limb* limbs, Doubles values, int count) {
    const __m128i words = _mm256_cvttpd_epi32(values);
    if (count >= kCount) return _mm_storeu_si128(reinterpret_cast<__m128i*>(limbs), words);
    limbs[0] = _mm_cvtsi128_si32(words);
    if (count > 1) limbs[1] = _mm_extract_epi32(words, 1);
    if (count > 2) limbs[2] = _mm_extract_epi32(words, 2);
  }
  PCANON_TARGET static Doubles spread(Limb limb) {
    return _mm256_cvtepi32_pd(_mm_set1_epi32(limb));
  }
  PCANON_TARGET static Doubles multiply_add(Doubles a, Doubles b, Doubles c) {
    return _mm256_fmadd_pd(a, b, c);
  }
  PCANON_TARGET static unsigned nonzero(const Limb* limbs, std::ptrdiff_t plane, int n, int) {
    __m128i any{};
    for (int k = 0; k < n; ++k) any |= read(limbs + k * plane);
    return 15 ^ _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(any, __m128i{})));
  }
};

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
