// Memory for a moment. Each thread keeps a few blocks that it has freed.
//
// When matrices come and go by the gigabyte, the heap has very many holes, and the C library spends
// a third of a run on sorting each freed block in among them.
#pragma once

#include <cstddef>
#include <memory>

namespace pcanon {

struct ScratchReturn {
  int size_class = 0;
  void operator()(void* block) const;
};

template <class T>
using Scratch = std::unique_ptr<T[], ScratchReturn>;

void* take_scratch(std::size_t bytes, ScratchReturn& way_back);

// The items start out undefined.
template <class T>
Scratch<T> scratch(std::size_t count) {
  ScratchReturn way_back;
  T* items = static_cast<T*>(take_scratch(count * sizeof(T), way_back));
  return Scratch<T>(items, way_back);
}

}  // namespace pcanon
