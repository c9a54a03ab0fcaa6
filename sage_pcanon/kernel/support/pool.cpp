#include "support/pool.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>

namespace pcanon {
namespace {
thread_local int current_depth = 0;
}

struct Pool::Loop {
  const std::function<void(std::size_t)>& body;
  const std::size_t count;
  const int depth;
  std::atomic<std::size_t> next{0};
  int members = 0;
  std::exception_ptr failure{};
};

Pool::~Pool() {
  {
    std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  for (auto& worker : workers_) worker.join();
}

void Pool::start_workers() {
  try {
    while (static_cast<int>(workers_.size()) + 1 < threads_)
      workers_.emplace_back([this] {
        std::unique_lock lock(mutex_);
        while (!closing_) {
          if (Loop* loop = open_loop(0))
            join_loop(*loop, lock);
          else
            changed_.wait(lock);
        }
      });
  } catch (const std::system_error&) {
    // The system has no more threads to give; the result is the same with fewer.
  }
}

Pool::Loop* Pool::open_loop(int deeper_than) const {
  for (Loop* loop : loops_)
    if (loop->depth > deeper_than && loop->next < loop->count) return loop;
  return nullptr;
}

void Pool::join_loop(Loop& loop, std::unique_lock<std::mutex>& lock) {
  ++loop.members;
  lock.unlock();
  const int outer_depth = current_depth;
  current_depth = loop.depth;
  std::exception_ptr failure;
  try {
    for (std::size_t i; (i = loop.next++) < loop.count;) loop.body(i);
  } catch (...) {
    failure = std::current_exception();
    loop.next = loop.count;
  }
  current_depth = outer_depth;
  lock.lock();
  if (!loop.failure) loop.failure = failure;
  if (--loop.members == 0) changed_.notify_all();
}

void Pool::for_each(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (threads_ == 1 || count <= 1) {
    Trace::Loop traced(trace());
    for (std::size_t i = 0; i < count; ++i) body(i), traced.end_task();
    return;
  }
  Loop loop{body, count, current_depth + 1};
  std::unique_lock lock(mutex_);
  if (workers_.empty()) start_workers();
  loops_.push_back(&loop);
  changed_.notify_all();
  join_loop(loop, lock);
  loops_.erase(std::find(loops_.begin(), loops_.end(), &loop));
  while (loop.members > 0) {
    if (Loop* nested = open_loop(loop.depth))
      join_loop(*nested, lock);
    else
      changed_.wait(lock);
  }
  if (loop.failure) std::rethrow_exception(loop.failure);
}

}  // namespace pcanon
