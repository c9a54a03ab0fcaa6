// Integers as bytes, the same on every machine: LEB128, with a zigzag for signs.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pcanon {

inline void expect_sound(bool holds) {
  if (!holds) throw std::invalid_argument("the stored data is damaged, or is from another job");
}

class ByteWriter {
 public:
  void put_unsigned(std::uint64_t n) {
    for (; n >= 0x80; n >>= 7) bytes_.push_back(static_cast<char>(n | 0x80));
    bytes_.push_back(static_cast<char>(n));
  }
  void put_signed(std::int64_t n) {
    put_unsigned((static_cast<std::uint64_t>(n) << 1) ^ (n < 0 ? ~std::uint64_t{0} : 0));
  }
  // Room for raw bytes, valid until the next call.
  char* extend(std::size_t count) {
    bytes_.resize(bytes_.size() + count);
    return bytes_.data() + bytes_.size() - count;
  }
  // For about so many more.
  void reserve(std::size_t count) {
    if (bytes_.size() + count > bytes_.capacity()) bytes_.reserve(2 * bytes_.size() + count);
  }
  const std::string& bytes() const& { return bytes_; }
  std::string bytes() && { return std::move(bytes_); }

 private:
  std::string bytes_;
};

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::size_t remaining() const { return rest_.size(); }
  const char* take(std::size_t count) {
    expect_sound(count <= rest_.size());
    const char* start = rest_.data();
    rest_.remove_prefix(count);
    return start;
  }
  std::uint64_t get_unsigned() {
    std::uint64_t n = 0;
    for (int shift = 0;; shift += 7) {
      expect_sound(shift < 64);
      const auto byte = static_cast<unsigned char>(*take(1));
      n |= std::uint64_t{byte & 0x7fu} << shift;
      if (byte < 0x80) return n;
    }
  }
  std::int64_t get_signed() {
    const std::uint64_t n = get_unsigned();
    return static_cast<std::int64_t>((n >> 1) ^ (0 - (n & 1)));
  }
  std::size_t get_below(std::size_t bound) {
    const std::uint64_t n = get_unsigned();
    expect_sound(n < bound);
    return n;
  }
  // The number of items that follow, each of a byte or more.
  std::size_t get_count() { return get_below(rest_.size()); }

 private:
  std::string_view rest_;
};

}  // namespace pcanon
