#include "support/control.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <string>

#if defined(__GLIBC__)
#include <malloc.h>
#elif defined(__APPLE__)
#include <mach/mach.h>
#endif

namespace pcanon {
namespace {

constexpr std::int64_t kMillisecondsBetweenChecks = 5;

std::uint64_t resident_bytes() {
#if defined(__APPLE__)
  mach_task_basic_info info{};
  mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
  task_info(mach_task_self(), MACH_TASK_BASIC_INFO, reinterpret_cast<task_info_t>(&info), &count);
  return info.resident_size;
#else
  std::uint64_t size = 0, pages = 0;
  if (std::ifstream("/proc/self/statm") >> size >> pages) return pages * sysconf(_SC_PAGESIZE);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
#endif
}

}  // namespace

Control::Control(int threads, std::uint64_t max_memory) : pool_(threads), max_memory_(max_memory) {
  if (threads < 1) throw std::invalid_argument("the number of threads must be at least 1");
}

void Control::reserve(std::uint64_t bytes) const {
  const auto fits = [&] { return bytes <= max_memory_ && resident_bytes() <= max_memory_ - bytes; };
  if (!max_memory_ || fits()) return;
#if defined(__GLIBC__)
  malloc_trim(0);  // Freed memory is resident until it is handed back.
  if (fits()) return;
#endif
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
