// Words of which most are 0: a bit for each word, and then those that are not 0.
//
// Bits run from the lowest of each byte. Words are little-endian, in 4 bytes or in 3 with a sign.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace pcanon {

using Byte = std::uint8_t;
using Bytes = std::unique_ptr<Byte[]>;

// Vector loads and stores pass the end of packed words, so a buffer ends with so many spare bytes.
constexpr std::size_t kSpareBytes = 32;

inline std::size_t bytes_for_bits(std::size_t count) { return (count + 7) / 8; }
inline std::size_t room_to_pack(std::size_t count) {
  return bytes_for_bits(count) + 4 * count + kSpareBytes;
}

// Returns the bytes used.
std::size_t pack(const std::int32_t* words, std::size_t count, int width, Byte* packed);
void unpack(const Byte* packed, std::size_t count, int width, std::int32_t* words);

// A copy with its spare bytes.
Bytes copy_of(const Byte* packed, std::size_t size);

// How many are set in these bytes.
std::size_t count_bits(const Byte* bits, std::size_t size);

// These move `count` bits between the start of one place and the bit `first` of another.
// put_bits needs zeros where it writes.
void take_bits(const Byte* from, std::size_t first, std::size_t count, Byte* to);
void put_bits(const Byte* from, std::size_t count, Byte* to, std::size_t first);

}  // namespace pcanon
