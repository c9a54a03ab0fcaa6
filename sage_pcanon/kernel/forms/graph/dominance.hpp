// A quick test that rules out most x that are not below w in the Bruhat order.
//
// The coefficient of a simple root in omega - x(omega), for a fundamental weight omega, grows with
// x. Each element has as many of these as fill a cache line.
#pragma once

#include <algorithm>

#include "coxeter/cosets.hpp"

namespace pcanon {

class Dominance {
 public:
  explicit Dominance(const Cosets& cosets)
      : cosets_(cosets), roots_(std::min(cosets.rank(), kBytes / std::max(cosets.rank(), 1))) {}

  void make_room(std::size_t elements) { lines_.resize(elements); }

  // The prefix of x has been added.
  void add(Element x) {
    const int s = cosets_.last_letter(x);
    Line& line = lines_[x] = lines_[cosets_.prefix(x)];
    for (int j = 0; j < roots_; ++j) {
      double sum = (j == s) + line.bytes[s * roots_ + j];
      for (int t = 0; t < cosets_.rank(); ++t)
        sum -= static_cast<double>(cosets_.cartan()[t][s]) * line.bytes[t * roots_ + j];
      if (sum < 0 || sum > 255) outgrown_ = true, sum = 0;
      line.bytes[s * roots_ + j] = static_cast<std::uint8_t>(sum);
    }
  }

  void prefetch(Element x) const { __builtin_prefetch(&lines_[x]); }
  bool may_be_below(Element x, Element w) const {
    std::uint8_t excess = 0;
    for (int k = 0; k < kBytes; ++k)
      excess |= std::max(lines_[x].bytes[k], lines_[w].bytes[k]) ^ lines_[w].bytes[k];
    return !excess || outgrown_;
  }

 private:
  static constexpr int kBytes = 64;
  struct alignas(kBytes) Line {
    std::uint8_t bytes[kBytes];
  };

  const Cosets& cosets_;
  const int roots_;
  std::vector<Line> lines_{Line{}};
  bool outgrown_ = false;  // in an infinite group
};

}  // namespace pcanon
