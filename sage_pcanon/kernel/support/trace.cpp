#include "support/trace.hpp"

#include <algorithm>
#include <ctime>
#include <memory>
#include <stdexcept>

namespace pcanon {
namespace {

// Tasks are joined up to this many nanoseconds, and a shorter loop counts as serial.
constexpr std::int64_t kGrain = 20'000;

std::unique_ptr<Trace> the_trace;

// Other processes do not show in this clock.
std::int64_t processor_time() {
  timespec now{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * std::int64_t{1'000'000'000} + now.tv_nsec;
}

}  // namespace

void Trace::start() {
  if (the_trace) throw std::invalid_argument("a trace is being recorded");
  the_trace = std::make_unique<Trace>();
  constexpr int kReadings = 1000;
  const std::int64_t first = processor_time();
  for (int k = 0; k < kReadings; ++k) the_trace->clock_ = processor_time();
  the_trace->cost_of_reading_ = (the_trace->clock_ - first) / kReadings;
}

Trace::Events Trace::finish() {
  if (!the_trace) throw std::invalid_argument("no trace is being recorded");
  const std::unique_ptr<Trace> trace = std::move(the_trace);
  trace->tick();
  return std::move(trace->events_);
}

Trace* Trace::current() { return the_trace.get(); }

void Trace::add(Kind kind, std::int64_t value) {
  if (kind == kSerial && !events_.kinds.empty() && events_.kinds.back() == kSerial) {
    events_.values.back() += value;
  } else {
    events_.kinds.push_back(kind);
    events_.values.push_back(value);
  }
}

void Trace::tick() {
  const std::int64_t now = processor_time();
  const std::int64_t passed = std::max<std::int64_t>(now - clock_ - cost_of_reading_, 0);
  clock_ = now;
  total_ += passed;
  add(kSerial, passed);
}

void Trace::truncate(std::size_t size) {
  events_.kinds.resize(size);
  events_.values.resize(size);
}

void Trace::Loop::open() {
  trace_->tick();
  first_ = trace_->events_.kinds.size();
  started_ = trace_->total_;
  notes_ = trace_->notes_;
  trace_->add(kLoop, 0);
  task_ = first_ + 1;
}

void Trace::Loop::cut() {
  trace_->tick();
  const Events& events = trace_->events_;
  const bool is_plain = events.kinds.size() == task_ + 1;
  if (is_plain && last_is_short_ && events.values.back() < kGrain) {
    const std::int64_t time = events.values.back();
    trace_->truncate(task_ - 1);
    trace_->add(kSerial, time);
  }
  last_is_short_ = is_plain && events.values.back() < kGrain;
  trace_->add(kTaskEnd, 0);
  task_ = events.kinds.size();
}

void Trace::Loop::close() noexcept {
  const std::int64_t time = trace_->total_ - started_;
  if (time < kGrain && notes_ == trace_->notes_) {
    trace_->truncate(first_);
    trace_->add(kSerial, time);
  } else {
    trace_->add(kLoopEnd, 0);
  }
}

}  // namespace pcanon
