#include "model/packed_matrix.hpp"

#include <string_view>

#include "support/checked.hpp"

namespace pcanon {
namespace {

// It never leaves the process, so any good hash will do.
std::uint32_t checksum_of(const Byte* bytes, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(bytes), size);
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(text));
}

}  // namespace

void PackedMatrix::assign(Bytes bytes, std::size_t size, int now) {
  size_ = checked_cast<std::uint32_t>(size);
  bytes_ = std::move(bytes);
  use(now);
}

void PackedMatrix::release() {
  if (has_place())
    checksum_ = checksum_of(bytes_.get(), size_);
  else
    size_ = 0;
  bytes_.reset();
}

const Byte* PackedMatrix::bytes(std::size_t count, Disk& disk, Scratch<Byte>& room) const {
  if (bytes_ || count == 0) return bytes_.get();
  if (!has_place()) throw std::invalid_argument("a matrix was dropped after its last use");
  const std::size_t phase = place_.first_bit % 8, bits = bytes_for_bits(count);
  const auto shifted = scratch<Byte>(bits + 1);
  room = scratch<Byte>(size_ + kSpareBytes);
  disk.read(place_.file, place_.first_bit / 8, bytes_for_bits(phase + count), shifted.get());
  take_bits(shifted.get(), phase, count, room.get());
  disk.read(place_.file, place_.words_at, size_ - bits, room.get() + bits);
  if (checksum_of(room.get(), size_) != checksum_) disk.lose(place_.file, "it has changed");
  return room.get();
}

}  // namespace pcanon
