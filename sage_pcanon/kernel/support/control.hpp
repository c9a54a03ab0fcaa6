// The threads and limits of a running call, and the way to stop it.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

#include "support/errors.hpp"
#include "support/pool.hpp"

namespace pcanon {

class Control {
 public:
  // max_memory counts the resident bytes of the whole process; 0 is no limit.
  explicit Control(int threads = 1, std::uint64_t max_memory = 0);

  int threads() const { return pool_.threads(); }
  void stop() { stopped_ = true; }

  // Throws Interrupted or OutOfMemory. It costs a reading of the clock.
  void poll() {
    if (stopped_.load(std::memory_order_relaxed)) throw Interrupted();
    if (max_memory_) poll_memory();
  }

  // To be called before a large allocation, which polling would notice too late.
  void reserve(std::uint64_t bytes) const;
  std::uint64_t max_memory() const { return max_memory_; }

  // While it lives, memory that nears the limit is first asked of `give_way`, from any thread.
  // That returns false when it has no more.
  class Relief {
   public:
    Relief(Control& control, std::function<bool()> give_way) : control_(control) {
      control.give_way_ = std::move(give_way);
    }
    Relief(const Relief&) = delete;
    ~Relief() { control_.give_way_ = nullptr; }

   private:
    Control& control_;
  };

  // Pool::for_each, with a poll before each task.
  template <class Body>
  void for_each(std::size_t count, Body&& body) {
    pool_.for_each(count, [&](std::size_t i) {
      poll();
      body(i);
    });
  }

  void for_each_unwatched(std::size_t count, const std::function<void(std::size_t)>& body) {
    pool_.for_each(count, body);
  }

  // The same for small tasks, which are handed out and polled for in chunks.
  template <class Body>
  void for_chunks(std::size_t count, std::size_t chunk, Body&& body) {
    for_each((count + chunk - 1) / chunk, [&](std::size_t k) {
      for (std::size_t i = k * chunk; i < count && i < (k + 1) * chunk; ++i) body(i);
    });
  }

  Trace* trace() const { return pool_.trace(); }
  void note(Trace::Kind kind, std::int64_t value) const { Trace::note(trace(), kind, value); }

  void count_finished(std::int64_t elements = 1) { finished_ += elements; }
  std::int64_t finished() const { return finished_; }

 private:
  void poll_memory();

  Pool pool_;
  const std::uint64_t max_memory_;
  std::function<bool()> give_way_;
  mutable std::mutex relieving_;
  mutable std::chrono::steady_clock::time_point next_relief_;
  std::atomic<bool> stopped_{false};
  std::atomic<std::int64_t> finished_{0};
  std::atomic<std::int64_t> next_memory_check_{0};
};

}  // namespace pcanon
