// A record of a run on one thread, from which a benchmark replays it on many.
//
// It has the processor time between the starts and ends of all loops that threads could share.
#pragma once

#include <cstdint>
#include <vector>

namespace pcanon {

class Trace {
 public:
  // _native.pyi explains the kinds.
  enum Kind : char {
    kSerial = 's',
    kLoop = '(',
    kTaskEnd = ',',
    kLoopEnd = ')',
    kUnit = 'u',
    kRow = 'r',
    kAttempt = 'a',
    kInput = 'i',
  };
  struct Events {
    std::vector<char> kinds;
    std::vector<std::int64_t> values;
  };

  // One trace covers the whole process, which must run one request at a time.
  static void start();
  static Events finish();
  static Trace* current();

  // These do nothing for a null trace.
  static void note(Trace* trace, Kind kind, std::int64_t value) {
    if (trace) trace->add(kind, value), ++trace->notes_;
  }
  class Loop {
   public:
    explicit Loop(Trace* trace) : trace_(trace) {
      if (trace_) open();
    }
    Loop(const Loop&) = delete;
    ~Loop() {
      if (trace_) close();
    }
    void end_task() {
      if (trace_) cut();
    }

   private:
    void open();
    void cut();
    void close() noexcept;

    Trace* const trace_;
    std::size_t first_ = 0, task_ = 0, notes_ = 0;
    std::int64_t started_ = 0;
    bool last_is_short_ = false;
  };

 private:
  void add(Kind kind, std::int64_t value);
  void tick();
  void truncate(std::size_t size);

  Events events_;
  std::size_t notes_ = 0;
  std::int64_t clock_ = 0, total_ = 0, cost_of_reading_ = 0;
};

}  // namespace pcanon
