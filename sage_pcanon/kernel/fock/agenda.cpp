#include "fock/agenda.hpp"

#include <condition_variable>
#include <queue>
#include <tuple>

namespace pcanon::fock {
namespace {

// A partition's place in the order of sort_for_work.
struct Place {
  int size;
  std::size_t block;
  const Partition* parts;
  Shape shape;

  static Place of(Shape shape, const Catalogue& catalogue) {
    const Partition& parts = catalogue[shape];
    return {boxes(parts), PartsHash()(core_of(parts, catalogue.e())), &parts, shape};
  }
  bool operator>(const Place& other) const {
    return std::tie(size, block, *parts) > std::tie(other.size, other.block, *other.parts);
  }
};

class Agenda {
 public:
  Agenda(const Shapes& sorted_targets, const Catalogue& catalogue, const Attempt& attempt,
         Control& control)
      : targets_(sorted_targets), catalogue_(catalogue), attempt_(attempt), control_(control) {}

  void work() {
    try {
      std::optional<Outcome> last;
      Trace::Loop traced(control_.trace());
      while (const std::optional<Shape> shape = exchange(last)) {
        control_.poll();
        control_.note(Trace::kAttempt, *shape);
        if (control_.trace()) control_.note(Trace::kInput, entries_[*shape].met_by);
        const std::optional<Shapes> lacked = attempt_(*shape);
        traced.end_task();
        last = Outcome{*shape, !lacked, {}};
        if (!lacked || lacked->empty()) continue;
        last->places.push_back(Place::of(*shape, catalogue_));
        for (Shape other : *lacked) last->places.push_back(Place::of(other, catalogue_));
      }
    } catch (...) {
      std::lock_guard lock(mutex_);
      failed_ = true;
      changed_.notify_all();
      throw;
    }
  }

 private:
  struct Outcome {
    Shape shape;
    bool finished;
    std::vector<Place> places;  // if it waits: its own, and those of what it lacks
  };
  struct Entry {
    bool met = false, finished = false;
    int lacking = 0;
    Shape met_by = -1;
    std::vector<Place> waiting;
  };

  // Takes a thread's last outcome, and gives it the next partition. A new target is begun only
  // when nothing else is ready, so that few partitions hold unfinished work.
  std::optional<Shape> exchange(const std::optional<Outcome>& last) {
    std::unique_lock lock(mutex_);
    if (last) --busy_, record(*last);
    while (!failed_) {
      if (!ready_.empty()) {
        const Shape shape = ready_.top().shape;
        ready_.pop();
        if (!ready_.empty()) changed_.notify_one();
        return ++busy_, shape;
      }
      while (begun_ < targets_.size())
        if (const Shape shape = targets_[begun_++]; !std::exchange(entries_[shape].met, true))
          return ++busy_, shape;
      if (!busy_) break;
      changed_.wait(lock);
    }
    changed_.notify_all();
    return std::nullopt;
  }

  void record(const Outcome& outcome) {
    Entry& entry = entries_[outcome.shape];
    if (outcome.finished) {
      entry.finished = true;
      for (const Place& place : std::exchange(entry.waiting, {}))
        if (--entries_[place.shape].lacking == 0) ready_.push(place);
    }
    if (outcome.places.empty()) return;
    for (auto place = outcome.places.begin() + 1; place != outcome.places.end(); ++place) {
      Entry& other = entries_[place->shape];
      if (other.finished) continue;
      other.waiting.push_back(outcome.places[0]);
      ++entry.lacking;
      if (!std::exchange(other.met, true)) ready_.push(*place), other.met_by = outcome.shape;
    }
    if (entry.lacking == 0) ready_.push(outcome.places[0]);
  }

  const Shapes& targets_;
  const Catalogue& catalogue_;
  const Attempt& attempt_;
  Control& control_;

  std::mutex mutex_;  // for the members below
  std::condition_variable changed_;
  Slots<Entry> entries_;
  std::priority_queue<Place, std::vector<Place>, std::greater<>> ready_;
  std::size_t begun_ = 0;
  int busy_ = 0;
  bool failed_ = false;
};

}  // namespace

void work_off(const Shapes& targets, const Catalogue& catalogue, const Attempt& attempt,
              Control& control) {
  if (targets.empty()) return;
  Shapes sorted = targets;
  sort_for_work(sorted, catalogue, control);
  Agenda agenda(sorted, catalogue, attempt, control);
  control.for_each(control.threads(), [&](std::size_t) { agenda.work(); });
}

void sort_for_work(Shapes& shapes, const Catalogue& catalogue, Control& control) {
  std::vector<Place> places(shapes.size());
  control.for_chunks(shapes.size(), 512,
                     [&](std::size_t i) { places[i] = Place::of(shapes[i], catalogue); });
  std::sort(places.rbegin(), places.rend(), std::greater<>());
  for (std::size_t i = 0; i < shapes.size(); ++i) shapes[i] = places[i].shape;
}

}  // namespace pcanon::fock
