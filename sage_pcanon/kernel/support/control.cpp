#include "support/control.hpp"

#include <chrono>
#include <string>

#include "support/memory.hpp"

namespace pcanon {
namespace {

constexpr std::int64_t kMillisecondsBetweenChecks = 5;
// Of the limit: threads go on allocating between two checks.
constexpr int kPercentForRelief = 90, kPercentAfterRelief = 85;

}  // namespace

Control::Control(int threads, std::uint64_t max_memory) : pool_(threads), max_memory_(max_memory) {
  if (threads < 1) throw std::invalid_argument("the number of threads must be at least 1");
}

void Control::reserve(std::uint64_t bytes) const {
  const auto fits = [&](std::uint64_t limit) {
    return bytes <= limit && resident_bytes() <= limit - bytes;
  };
  const auto share = [&](int percent) { return max_memory_ / 100 * percent; };
  if (!max_memory_ || fits(give_way_ ? share(kPercentForRelief) : max_memory_)) return;
  std::lock_guard lock(relieving_);
  const auto now = std::chrono::steady_clock::now();
  if (now < next_relief_ && fits(max_memory_)) return;
  release_freed_memory();
  while (give_way_ && !fits(share(kPercentAfterRelief)) && give_way_()) release_freed_memory();
  // If that was not enough, the same would be tried at each poll.
  if (!fits(share(kPercentForRelief))) next_relief_ = now + std::chrono::milliseconds(100);
  if (!fits(max_memory_))
    throw OutOfMemory("the limit of " + std::to_string(max_memory_ >> 20) + " MiB was reached");
}

void Control::poll_memory() {
  using namespace std::chrono;
  const std::int64_t now =
      duration_cast<milliseconds>(steady_clock::now().time_since_epoch()).count();
  if (now < next_memory_check_.load(std::memory_order_relaxed)) return;
  reserve(0);
  next_memory_check_ = now + kMillisecondsBetweenChecks;
}

}  // namespace pcanon
