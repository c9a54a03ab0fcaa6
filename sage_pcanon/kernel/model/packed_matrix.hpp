// The words of one large matrix, packed: in memory, or in a file of the checkpoint.
#pragma once

#include "model/disk.hpp"
#include "support/scratch.hpp"

namespace pcanon {

class PackedMatrix {
 public:
  // Where a file holds it. The bits of one costalk's matrices run on, so this counts bits.
  struct Place {
    int file = -1;
    std::uint64_t first_bit = 0, words_at = 0;
  };

  void assign(Bytes bytes, std::size_t size, int now);

  // Of the packed bytes, wherever they are.
  std::size_t size() const { return size_; }
  bool in_memory() const { return bytes_ != nullptr; }
  int last_use() const { return last_use_.load(std::memory_order_relaxed); }
  void use(int now) const {
    if (last_use() != now) last_use_.store(now, std::memory_order_relaxed);
  }

  // The bytes, for a matrix of so many words. Those from the disk are checked, and kept in `room`.
  const Byte* bytes(std::size_t count, Disk& disk, Scratch<Byte>& room) const;

  // These are for between lengths, when no step runs.
  void set_place(const Place& place) { place_ = place; }
  bool has_place() const { return place_.file >= 0; }
  // Frees the bytes. Unless they have a place, they cannot be read again.
  void release();

 private:
  Bytes bytes_;
  Place place_;
  std::uint32_t size_ = 0, checksum_ = 0;
  mutable std::atomic<int> last_use_{0};
};

}  // namespace pcanon
