// Threads that share loops, and loops within loops.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "support/trace.hpp"

namespace pcanon {

class Pool {
 public:
  explicit Pool(int threads) : threads_(threads) {}
  ~Pool();

  int threads() const { return threads_; }
  Trace* trace() const { return threads_ == 1 ? Trace::current() : nullptr; }

  // Runs body(0), ..., body(count - 1), starting them in order. The first exception cancels
  // those not yet started, and is thrown once the others have ended. A thread that waits for
  // its loop helps with the loops nested deeper, so one large task can keep all threads busy.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& body);

 private:
  struct Loop;

  void start_workers();
  Loop* open_loop(int deeper_than) const;
  void join_loop(Loop& loop, std::unique_lock<std::mutex>& lock);

  const int threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Loop*> loops_;
  std::vector<std::thread> workers_;
  bool closing_ = false;
};

}  // namespace pcanon
