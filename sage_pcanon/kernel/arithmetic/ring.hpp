// The ring Z / p^N, with N chosen at run time. Zero is all zero words, and one is 1, 0, 0, ...
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arithmetic/natural.hpp"
#include "arithmetic/view.hpp"

namespace pcanon {

enum class Mode { kAssign, kAdd, kSubtract };

class Ring {
 public:
  Ring(int digits, int limbs, double cost) : digits_(digits), limbs_(limbs), cost_(cost) {}
  virtual ~Ring() = default;

  int digits() const { return digits_; }
  int limbs() const { return limbs_; }
  // About the time of one product of entries, where that of two limbs in a lane is 1.
  double cost() const { return cost_; }

  // As a signed integer, a word fits in so many bytes: 3 or 4.
  virtual int bytes_per_limb() const = 0;

  // out = a b, out += a b or out -= a b, none of them empty. Zeros of a cost nothing. out may be b
  // if a is 1 by 1.
  virtual void multiply(const View& out, const View& a, const View& b, Mode mode) const = 0;
  // Divides by p^exponent, for 0 < exponent < N. False if that is not exact.
  virtual bool shift(const View& block, int exponent) const = 0;

  // These take single entries. The valuation of zero is N, and no exponent is more than that.
  virtual int valuation(const View& a) const = 0;
  virtual bool divisible(const View& a, int exponent) const = 0;
  virtual void set(const View& out, std::int64_t n) const = 0;
  virtual void set_power(const View& out, int exponent) const = 0;
  virtual void invert(const View& out, const View& unit) const = 0;
  // How many of its digits are proved, in a ring that keeps such bounds.
  virtual std::optional<int> proved_digits(const View& /*a*/) const { return std::nullopt; }

 protected:
  // Newton's iteration, from an inverse that is right to `known` digits.
  void lift_inverse(const View& inverse, const View& unit, int known) const;

 private:
  int digits_, limbs_;
  double cost_;
};

// The paths that this processor can run, the fastest first.
std::vector<std::string> vector_paths();

// A ring of at least so many digits. Every path gives the same words; "" is the fastest.
std::unique_ptr<Ring> make_ring(const Natural& p, int digits, const std::string& vector_path);

// The most digits that cost no more than `digits` do.
int round_up_digits(const Natural& p, int digits);

}  // namespace pcanon
