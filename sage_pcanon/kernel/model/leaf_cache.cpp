#include "model/leaf_cache.hpp"

#include <utility>

namespace pcanon {
namespace {

// A batch that no step has read for so many lengths is seldom read again.
constexpr int kLengthsKept = 4;

}  // namespace

LeafCache::Batches LeafCache::batches_into(std::int32_t w) {
  std::lock_guard lock(mutex_);
  return std::size_t(w) < batches_.size() ? batches_[w] : Batches{};
}

void LeafCache::offer(std::int32_t w, std::shared_ptr<LeafBatch> batch) {
  std::lock_guard lock(mutex_);
  if (batch->bytes > budget_ / 2) return;
  if (bytes_ + batch->bytes > budget_) shrink_to(budget_ - std::max(budget_ / 16, batch->bytes));
  batches_.resize(std::max<std::size_t>(batches_.size(), w + 1));
  batch->last_use = now_;
  batches_[w].push_back(batch);
  bytes_ += batch->bytes;
}

template <class Stale>
void LeafCache::evict(Batches& batches, Stale&& stale) {
  for (auto& batch : batches)
    if (stale(*batch)) {
      bytes_ -= batch->bytes;
      batch.reset();
    }
  batches.erase(std::remove(batches.begin(), batches.end(), nullptr), batches.end());
}

// Of one age, those into the shortest elements go first: they are the least often read again.
void LeafCache::shrink_to(std::int64_t bytes) {
  for (int age = kLengthsKept; age >= 0; --age)
    for (std::size_t w = 0; w < batches_.size() && bytes_ > bytes; ++w)
      evict(batches_[w],
            [&](const LeafBatch& batch) { return bytes_ > bytes && now_ - batch.last_use >= age; });
}

bool LeafCache::give_way() {
  std::lock_guard lock(mutex_);
  const bool holds_some = bytes_ > 0;
  shrink_to(budget_ = bytes_ / 4 * 3);
  return holds_some;
}

void LeafCache::start_length(int now, std::int64_t budget) {
  shrink_to(budget_ = budget);
  if (std::exchange(now_, now) == now) return;
  for (Batches& batches : batches_)
    evict(batches, [&](const LeafBatch& batch) { return now_ - batch.last_use > kLengthsKept; });
}

void LeafCache::forget(std::int32_t w) {
  if (std::size_t(w) < batches_.size()) evict(batches_[w], [](const LeafBatch&) { return true; });
}

}  // namespace pcanon
