#include "model/leaf_cache.hpp"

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
  if (bytes_ + batch->bytes > budget_) return;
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

void LeafCache::start_length(int length, std::int64_t budget) {
  if (length == length_ && budget >= budget_) return;
  now_ += length != length_;
  length_ = length;
  budget_ = budget;
  // Older batches go too, until there is room for what this length brings.
  for (int age = kLengthsKept; age == kLengthsKept || (age >= 0 && bytes_ > budget / 4 * 3); --age)
    for (Batches& batches : batches_)
      evict(batches, [&](const LeafBatch& batch) { return now_ - batch.last_use > age; });
}

void LeafCache::clear() {
  batches_.clear();
  bytes_ = 0;
}

void LeafCache::forget(std::int32_t w) {
  if (std::size_t(w) < batches_.size()) evict(batches_[w], [](const LeafBatch&) { return true; });
}

}  // namespace pcanon
