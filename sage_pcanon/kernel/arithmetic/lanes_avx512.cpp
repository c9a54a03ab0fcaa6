// Eight lanes, with masks for the ends of rows. Only these functions are compiled for AVX-512.
#include <algorithm>
#include <cfloat>
#include <cstring>
#include <type_traits>

#include "arithmetic/lane_ring.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

namespace pcanon {
namespace {

#define PCANON_TARGET __attribute__((target("avx512f,avx512vl,fma,bmi,bmi2")))
constexpr int kRegisters = 32;

// The conversions are the masked ones, since GCC 12 warns of an undefined value in the others.
struct Lanes {
  static constexpr int kCount = 8;
  using Doubles = double __attribute__((vector_size(64)));

  PCANON_TARGET static __mmask8 mask(int count) {
    return static_cast<__mmask8>((1u << std::min(count, kCount)) - 1);
  }
  PCANON_TARGET static Doubles load(const Limb* limbs, int count) {
    return _mm512_maskz_cvtepi32_pd(0xff, _mm256_maskz_loadu_epi32(mask(count), limbs));
  }
  PCANON_TARGET static void store(Limb* limbs, Doubles values, int count) {
    _mm256_mask_storeu_epi32(limbs, mask(count), _mm512_maskz_cvttpd_epi32(0xff, values));
  }
  PCANON_TARGET static Doubles spread(Limb limb) {
    return _mm512_maskz_cvtepi32_pd(0xff, _mm256_set1_epi32(limb));
  }
  PCANON_TARGET static Doubles multiply_add(Doubles a, Doubles b, Doubles c) {
    return _mm512_fmadd_pd(a, b, c);
  }
  PCANON_TARGET static unsigned nonzero(const Limb* limbs, std::ptrdiff_t plane, int n, int count) {
    __m256i any{};
    for (int k = 0; k < n; ++k) any |= _mm256_maskz_loadu_epi32(mask(count), limbs + k * plane);
    return _mm256_test_epi32_mask(any, any);
  }
};

#include "arithmetic/lane_loops.hpp"

}  // namespace

std::optional<LaneLoops> avx512_loops(int limbs) {
  if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512vl") ||
      !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2"))
    return std::nullopt;
  return loops_for(limbs);
}

}  // namespace pcanon
#else
std::optional<pcanon::LaneLoops> pcanon::avx512_loops(int) { return std::nullopt; }
#endif
