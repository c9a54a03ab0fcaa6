// Scratch tables with a word for each element, which are too large to make for each task.
#pragma once

#include <mutex>
#include <vector>

#include "coxeter/cosets.hpp"

namespace pcanon {

// All zero between uses.
using Slots = std::vector<std::uint32_t>;

class SlotStore {
 public:
  // If the work throws, its table may hold anything, and is not taken back.
  template <class Work>
  void lend(std::size_t size, Work&& work) {
    Slots slots;
    {
      std::lock_guard<std::mutex> lock(mutex_);
      if (!spare_.empty()) slots = std::move(spare_.back()), spare_.pop_back();
    }
    slots.resize(size);
    work(slots);
    std::lock_guard<std::mutex> lock(mutex_);
    spare_.push_back(std::move(slots));
  }

 private:
  std::mutex mutex_;
  std::vector<Slots> spare_;
};

// A row of `width` integers for each element that has been met. Until it is closed, it holds the
// slots, where it finds the rows.
class SparseRows {
 public:
  SparseRows(Slots& slots, int width) : slots_(&slots), width_(width) {}

  // The row of x, which starts as zeros. The pointer lasts until the next call.
  std::int64_t* meet(Element x) {
    std::uint32_t& slot = (*slots_)[x];
    if (!slot) {
      elements_.push_back(x);
      slot = static_cast<std::uint32_t>(elements_.size());
      if (values_.size() < slot * width_) values_.resize(2 * slot * width_ + 64 * width_);
    }
    return row(slot - 1);
  }
  std::int64_t* find(Element x) { return (*slots_)[x] ? row((*slots_)[x] - 1) : nullptr; }
  void close() {
    for (Element x : elements_) (*slots_)[x] = 0;
  }

  const Elements& elements() const { return elements_; }
  std::int64_t* row(std::size_t i) { return values_.data() + i * width_; }
  const std::int64_t* row(std::size_t i) const { return values_.data() + i * width_; }

 private:
  Slots* slots_;
  std::size_t width_;
  Elements elements_;
  std::vector<std::int64_t> values_;
};

}  // namespace pcanon
