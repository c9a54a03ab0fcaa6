#include "support/packing.hpp"

#include <algorithm>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace pcanon {
namespace {

// Each word is written, and a 0 is overwritten by the next: there is no branch to mispredict.
Byte* pack_singly(const std::int32_t* words, std::size_t count, int width, Byte* bits, Byte* at) {
  for (std::size_t first = 0; first < count; first += 8) {
    unsigned mask = 0;
    for (std::size_t i = 0; i < 8 && first + i < count; ++i) {
      const auto word = static_cast<std::uint32_t>(words[first + i]);
      for (int k = 0; k < 4; ++k) at[k] = static_cast<Byte>(word >> 8 * k);
      mask |= unsigned{word != 0} << i;
      at += width * (word != 0);
    }
    *bits++ = static_cast<Byte>(mask);
  }
  return at;
}

void unpack_singly(const Byte* bits, const Byte* at, std::size_t count, int width,
                   std::int32_t* words) {
  std::fill_n(words, count, 0);
  for (std::size_t first = 0; first < count; first += 8)
    for (unsigned mask = *bits++; mask; mask &= mask - 1, at += width) {
      const std::uint32_t top = width == 4 ? at[3] : at[2] < 0x80 ? 0 : 0xff;
      words[first + __builtin_ctz(mask)] =
          static_cast<std::int32_t>(at[0] | at[1] << 8 | at[2] << 16 | top << 24);
    }
}

#if defined(__x86_64__)

// For each mask of four words of 3 bytes: the shuffles that gather them, and spread them again.
struct Shuffles {
  alignas(16) Byte gather[16][16], spread[16][16];

  Shuffles() {
    constexpr Byte kZero = 0x80;
    std::memset(gather, kZero, sizeof gather);
    std::memset(spread, kZero, sizeof spread);
    for (int mask = 0; mask < 16; ++mask)
      for (int word = 0, place = 0; word < 4; ++word)
        for (int k = 0; k < 3 && mask >> word & 1; ++k, ++place) {
          gather[mask][place] = static_cast<Byte>(4 * word + k);
          spread[mask][4 * word + k + 1] = static_cast<Byte>(place);
        }
  }
};
const Shuffles kShuffles;

#define PCANON_TARGET __attribute__((target("ssse3,popcnt")))

bool can_shuffle(int width) {
  static const bool can = __builtin_cpu_supports("ssse3") && __builtin_cpu_supports("popcnt");
  return can && width == 3;
}

PCANON_TARGET __m128i load(const void* from) {
  return _mm_loadu_si128(static_cast<const __m128i*>(from));
}
PCANON_TARGET void store(void* to, __m128i value) {
  _mm_storeu_si128(static_cast<__m128i*>(to), value);
}

PCANON_TARGET Byte* pack_eights(const std::int32_t* words, std::size_t eights, Byte* bits,
                                Byte* at) {
  for (std::size_t i = 0; i < eights; ++i) {
    unsigned both = 0;
    for (int half = 0; half < 2; ++half, words += 4) {
      const __m128i four = load(words), zeros = _mm_cmpeq_epi32(four, _mm_setzero_si128());
      const unsigned mask = _mm_movemask_ps(_mm_castsi128_ps(zeros)) ^ 15;
      store(at, _mm_shuffle_epi8(four, load(kShuffles.gather[mask])));
      at += 3 * __builtin_popcount(mask);
      both |= mask << 4 * half;
    }
    bits[i] = static_cast<Byte>(both);
  }
  return at;
}

PCANON_TARGET const Byte* unpack_eights(const Byte* bits, const Byte* at, std::size_t eights,
                                        std::int32_t* words) {
  for (std::size_t i = 0; i < eights; ++i)
    for (const unsigned mask : {bits[i] & 15u, bits[i] / 16u}) {
      store(words, _mm_srai_epi32(_mm_shuffle_epi8(load(at), load(kShuffles.spread[mask])), 8));
      at += 3 * __builtin_popcount(mask);
      words += 4;
    }
  return at;
}

#endif

}  // namespace

std::size_t pack(const std::int32_t* words, std::size_t count, int width, Byte* packed) {
  Byte* at = packed + bytes_for_bits(count);
  std::size_t eights = 0;
#if defined(__x86_64__)
  if (can_shuffle(width)) at = pack_eights(words, eights = count / 8, packed, at);
#endif
  return pack_singly(words + 8 * eights, count - 8 * eights, width, packed + eights, at) - packed;
}

void unpack(const Byte* packed, std::size_t count, int width, std::int32_t* words) {
  const Byte* at = packed + bytes_for_bits(count);
  std::size_t eights = 0;
#if defined(__x86_64__)
  if (can_shuffle(width)) at = unpack_eights(packed, at, eights = count / 8, words);
#endif
  unpack_singly(packed + eights, at, count - 8 * eights, width, words + 8 * eights);
}

Bytes copy_of(const Byte* packed, std::size_t size) {
  Bytes copy(new Byte[size + kSpareBytes]);
  std::copy_n(packed, size, copy.get());
  return copy;
}

void take_bits(const Byte* from, std::size_t first, std::size_t count, Byte* to) {
  from += first / 8;
  const std::size_t shift = first % 8, size = bytes_for_bits(count);
  const std::size_t whole = size ? bytes_for_bits(shift + count) - 1 : 0;
  for (std::size_t i = 0; i < whole; ++i)
    to[i] = static_cast<Byte>((from[i] | from[i + 1] << 8) >> shift);
  if (whole < size) to[whole] = static_cast<Byte>(from[whole] >> shift);
  if (count % 8) to[size - 1] &= static_cast<Byte>((1 << count % 8) - 1);
}

std::size_t count_bits(const Byte* bits, std::size_t size) {
  std::size_t set = 0;
  for (std::size_t i = 0; i < size; i += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, bits + i, std::min<std::size_t>(8, size - i));
    set += __builtin_popcountll(eight);
  }
  return set;
}

void put_bits(const Byte* from, std::size_t count, Byte* to, std::size_t first) {
  if (count == 0) return;
  to += first / 8;
  const std::size_t shift = first % 8, size = bytes_for_bits(count);
  to[0] |= static_cast<Byte>(from[0] << shift);
  for (std::size_t i = 1; i < size; ++i)
    to[i] = static_cast<Byte>((from[i] << 8 | from[i - 1]) << shift >> 8);
  if (bytes_for_bits(shift + count) > size)
    to[size] = static_cast<Byte>(from[size - 1] << shift >> 8);
}

}  // namespace pcanon
