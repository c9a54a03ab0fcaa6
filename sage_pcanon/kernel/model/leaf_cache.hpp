// Blocks of leaves that recent steps computed. Successive lengths ask for nearly the same ones.
// Nothing depends on what is kept: a block comes out the same whenever it is computed.
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <vector>

#include "support/packing.hpp"

namespace pcanon {

// A leaf into B_w: a costalk of the main splitting, and a basis vector of it.
using LeafName = std::pair<int, int>;

// The blocks into one B_w that one step computed.
struct LeafBatch {
  struct Leaf {
    LeafName name;
    std::uint32_t begin, end;
  };
  struct Block {
    int costalk;
    const Byte* packed;  // null if the block is 0
  };
  std::vector<Leaf> leaves;  // sorted
  std::vector<Block> blocks;
  std::vector<Bytes> stores;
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

// A step shares the batches that it reads, so any may leave the cache at any time.
class LeafCache {
 public:
  using Batches = std::vector<std::shared_ptr<LeafBatch>>;

  Batches batches_into(std::int32_t w);
  // If the budget is passed, the batches that have been unread the longest go.
  void offer(std::int32_t w, std::shared_ptr<LeafBatch> batch);
  // Lowers the budget until the next length. False if there is nothing left to give.
  bool give_way();

  // These are for between lengths, when no step runs.
  void start_length(int now, std::int64_t budget);
  void forget(std::int32_t w);
  std::int64_t bytes() const { return bytes_; }

 private:
  template <class Stale>
  void evict(Batches& batches, Stale&& stale);
  void shrink_to(std::int64_t bytes);

  std::mutex mutex_;
  std::vector<Batches> batches_;
  std::int64_t bytes_ = 0, budget_ = 0;
  int now_ = 0;
};

}  // namespace pcanon
