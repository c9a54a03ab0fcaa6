// Blocks of leaves that recent steps computed. Successive lengths ask for nearly the same ones.
// Nothing depends on what is kept: a block comes out the same whenever it is computed.
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <vector>

#include "arithmetic/view.hpp"

namespace pcanon {

// A leaf into B_w: a costalk of the main splitting, and a basis vector of it.
using LeafName = std::pair<int, int>;

// The blocks into one B_w that one step computed.
struct LeafBatch {
  struct Leaf {
    LeafName name;
    std::size_t begin, end;
  };
  struct Block {
    int costalk;
    Limb* words;
  };
  std::vector<Leaf> leaves;  // sorted
  std::vector<Block> blocks;
  std::unique_ptr<Limb[]> words;
  std::int64_t bytes = 0;
  std::atomic<int> last_use{0};

  template <class Visit>
  void for_blocks_of(LeafName name, Visit&& visit) const {
    const auto leaf = std::lower_bound(leaves.begin(), leaves.end(), name,
                                       [](const Leaf& a, LeafName b) { return a.name < b; });
    if (leaf == leaves.end() || leaf->name != name) return;
    for (std::size_t i = leaf->begin; i < leaf->end; ++i) visit(blocks[i]);
  }
};

class LeafCache {
 public:
  using Batches = std::vector<std::shared_ptr<LeafBatch>>;

  int now() const { return now_; }
  Batches batches_into(std::int32_t w);
  // Keeps the batch if the budget allows.
  void offer(std::int32_t w, std::shared_ptr<LeafBatch> batch);

  // These are for between lengths, when no step runs.
  void start_length(int length, std::int64_t budget);
  void forget(std::int32_t w);
  void clear();
  std::int64_t bytes() const { return bytes_; }

 private:
  template <class Stale>
  void evict(Batches& batches, Stale&& stale);

  std::mutex mutex_;
  std::vector<Batches> batches_;
  std::int64_t bytes_ = 0, budget_ = 0;
  int now_ = 0, length_ = 0;
};

}  // namespace pcanon
