#include "model/costalk.hpp"

#include "support/checked.hpp"

namespace pcanon {
namespace {

// Up to this many words, packing would save less than it takes to find the packed matrices.
constexpr std::size_t kMostWordsOfSmall = 256;

}  // namespace

Costalk::Costalk(const Pair& pair, int rank, bool main, int limbs)
    : Pair(pair), rank_(rank), main_(main) {
  if (checked_cast<std::uint32_t>(word_count(limbs)) > kMostWordsOfSmall) {
    large_.reset(new Large{std::make_unique<PackedMatrix[]>(parts())});
    return;
  }
  offsets_[0] = static_cast<std::uint16_t>(rank + translated_rank());
  for (int part = 0; part < kParts; ++part)
    offsets_[part + 1] = static_cast<std::uint16_t>(offsets_[part] + entries(part) * limbs);
}

std::size_t Costalk::word_count(int limbs) const {
  std::size_t count = rank_ + translated_rank();
  for (int part = 0; part < parts(); ++part)
    count = checked_add(count, checked_multiply<std::size_t>(entries(part), limbs));
  return count;
}

void Costalk::open(int limbs) const {
  if (!large_) return;
  large_->open = std::make_unique<Limb[]>(word_count(limbs) - near_count() + kPadding);
  large_->limbs = limbs;
}

Limb* Costalk::open_words(int part) const {
  guarantee(large_->open != nullptr, "a packed matrix cannot be changed");
  std::size_t before = 0;
  for (int other = 0; other < part; ++other) before += entries(other);
  return large_->open.get() + before * large_->limbs;
}

void Costalk::pack(const Packing& packing) const {
  if (!large_) return;
  std::size_t most = 0;
  for (int part = 0; part < parts(); ++part) most = std::max(most, entries(part));
  const auto room = scratch<Byte>(room_to_pack(most * packing.limbs));
  for (int part = 0; part < parts(); ++part)
    if (const std::size_t count = entries(part) * packing.limbs) {
      const std::size_t size = pcanon::pack(open_words(part), count, packing.width, room.get());
      packed(part).assign(copy_of(room.get(), size), size, packing.now);
    }
  large_->open.reset();
}

Matrix Costalk::unpacked(int part, const Packing& packing) const {
  const auto [rows, columns] = shape(part);
  Matrix matrix(rows, columns, packing.limbs);
  if (matrix.empty()) return matrix;
  const std::size_t count = entries(part) * packing.limbs;
  Scratch<Byte> room;
  packed(part).use(packing.now);
  unpack(packed(part).bytes(count, packing.disk, room), count, packing.width, matrix.data);
  return matrix;
}

}  // namespace pcanon
