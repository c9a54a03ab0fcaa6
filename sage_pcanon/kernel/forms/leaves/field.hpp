// The integers modulo an odd prime below 2^62, in Montgomery's form.
#pragma once

#include <cstdint>

namespace pcanon {

using Residue = std::uint64_t;

class Field {
 public:
  using Wide = __uint128_t;

  explicit Field(std::uint64_t prime) : prime_(prime), inverse_(prime) {
    for (int k = 0; k < 5; ++k) inverse_ *= 2 - prime * inverse_;
    one_ = static_cast<Residue>((Wide{1} << 64) % prime);
    square_ = static_cast<Residue>(Wide{one_} * one_ % prime);
  }

  Residue one() const { return one_; }
  Residue from(std::int64_t n) const {
    const auto prime = static_cast<std::int64_t>(prime_);
    return multiply((n % prime + prime) % prime, square_);
  }
  // The integer of least size.
  std::int64_t lift(Residue a) const {
    const auto n = static_cast<std::int64_t>(reduce(a));
    return n > static_cast<std::int64_t>(prime_ / 2) ? n - static_cast<std::int64_t>(prime_) : n;
  }

  Residue add(Residue a, Residue b) const { return a + b >= prime_ ? a + b - prime_ : a + b; }
  Residue negate(Residue a) const { return a ? prime_ - a : 0; }
  Residue multiply(Residue a, Residue b) const { return reduce(Wide{a} * b); }
  Residue invert(Residue a) const {
    Residue power = one_;
    for (std::uint64_t e = prime_ - 2; e; e >>= 1, a = multiply(a, a))
      if (e & 1) power = multiply(power, a);
    return power;
  }

  // A sum of products is built by accumulate, from 0, and becomes a residue by reduce.
  void accumulate(Wide& sum, Residue a, Residue b) const {
    sum += Wide{a} * b;
    const auto high = static_cast<std::uint64_t>(sum >> 64);
    sum -= Wide{high >= prime_ ? prime_ : 0} << 64;
  }
  Residue reduce(Wide sum) const {
    const auto high = static_cast<std::uint64_t>(sum >> 64);
    const auto multiple =
        static_cast<std::uint64_t>(Wide{static_cast<std::uint64_t>(sum) * inverse_} * prime_ >> 64);
    return high >= multiple ? high - multiple : high - multiple + prime_;
  }

 private:
  std::uint64_t prime_, inverse_;
  Residue one_, square_;
};

}  // namespace pcanon
