#include "support/scratch.hpp"

#include <utility>

namespace pcanon {
namespace {

// Sizes go up by quarters of a power of 2, from 128 bytes to about 2 MiB.
constexpr int kSmallest = 7, kClasses = 4 * 14, kNoClass = -1;
#if defined(__SANITIZE_ADDRESS__)
constexpr std::size_t kMostKept = 0;
#else
constexpr std::size_t kMostKept = 6 << 20;
#endif

std::size_t size_of(int size_class) {
  return std::size_t(4 + size_class % 4) << (kSmallest - 2 + size_class / 4);
}

int class_of(std::size_t bytes) {
  if (bytes <= size_of(0)) return 0;
  const int top = 63 - __builtin_clzll(bytes - 1);
  return 4 * (top - kSmallest) + static_cast<int>((bytes - 1) >> (top - 2)) - 3;
}

// It has no destructor, so that it can still be asked while its thread ends.
struct Shelf {
  void* first[kClasses];  // a free block holds the address of the next
  std::size_t bytes;
  bool is_open;

  void clear() {
    for (void*& block : first)
      while (block) operator delete(std::exchange(block, *static_cast<void**>(block)));
    bytes = 0;
  }
};
thread_local Shelf shelf;

struct Keeper {
  Keeper() { shelf.is_open = true; }
  ~Keeper() { shelf.clear(), shelf.is_open = false; }
};

}  // namespace

void* take_scratch(std::size_t bytes, ScratchReturn& way_back) {
  const int size_class = class_of(bytes);
  way_back.size_class = size_class < kClasses && kMostKept ? size_class : kNoClass;
  if (way_back.size_class == kNoClass) return operator new(bytes);
  Shelf& own = shelf;
  if (void*& block = own.first[size_class]) {
    own.bytes -= size_of(size_class);
    return std::exchange(block, *static_cast<void**>(block));
  }
  thread_local Keeper keeper;
  return operator new(size_of(size_class));
}

void ScratchReturn::operator()(void* block) const {
  Shelf& own = shelf;
  if (size_class == kNoClass || !own.is_open) return operator delete(block);
  if (own.bytes + size_of(size_class) > kMostKept) own.clear();
  own.bytes += size_of(size_class);
  *static_cast<void**>(block) = std::exchange(own.first[size_class], block);
}

}  // namespace pcanon
