// How many digits are still sound, as far as a run can see.
#pragma once

#include <algorithm>
#include <atomic>

#include "support/errors.hpp"

namespace pcanon {

class Precision {
 public:
  // Only the lowest digit decides anything; `margin` more must stay sound. Until something is
  // divided by p, all digits are exact and no margin is needed.
  Precision(int digits, int margin, double bits_per_digit)
      : digits_(digits), margin_(margin), bits_per_digit_(bits_per_digit) {}

  int lost() const { return lost_; }

  void note_loss(int digits) {
    for (int seen = lost_; digits > seen && !lost_.compare_exchange_weak(seen, digits);) {
    }
  }
  void check() const {
    if (lost_ > 0 && digits_ - lost_ <= margin_) throw PrecisionExhausted();
  }
  void lose(int digits) {
    note_loss(digits);
    check();
  }

  // The form is divided twice by a root, and is read before any watched entry can show the cost.
  // A root may hold any power of p, so here the margin grows with that power.
  void before_dividing_twice(int valuation) {
    if (valuation == 0) return;
    lose(std::min(2 * valuation, digits_));
    if ((digits_ - lost_ - 1) / 4 < valuation) throw PrecisionExhausted();
  }

  // What theory guarantees can fail for want of digits. When there are far more than were ever
  // seen to go, the fault is another, and to ask for more would never end.
  void expect(bool holds, const char* otherwise) const {
    if (holds) return;
    guarantee(digits_ < 16 * (lost_ + 1) || digits_ * bits_per_digit_ < 512, otherwise);
    throw PrecisionExhausted();
  }

 private:
  const int digits_, margin_;
  const double bits_per_digit_;
  std::atomic<int> lost_{0};
};

}  // namespace pcanon
