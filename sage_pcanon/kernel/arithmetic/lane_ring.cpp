#include "arithmetic/lane_ring.hpp"

#include <algorithm>
#include <utility>

#include "support/errors.hpp"

namespace pcanon {
namespace {

// Larger limbs would spend more on carries than they save in products.
constexpr std::int64_t kLargestBase = 10'000'000;
constexpr int kFewestTerms = 8;

int power(int p, int exponent) { return exponent == 0 ? 1 : p * power(p, exponent - 1); }

int terms_between_carries(int base, int limbs) {
  const std::int64_t half = base / 2 + 1;
  const std::int64_t room = (std::int64_t{1} << 51) / (half * half * limbs) - 1;
  return static_cast<int>(std::min<std::int64_t>(room, kMostTerms));
}

class LaneRing final : public Ring {
 public:
  LaneRing(const LaneLayout& layout, const LaneLoops& loops)
      : Ring(layout.digits_per_limb * layout.limbs, layout.limbs, layout.limbs * layout.limbs),
        layout_(layout),
        loops_(loops) {
    for (int k = 0; k <= layout.digits_per_limb; ++k) powers_.push_back(power(layout.p, k));
  }

  int bytes_per_limb() const override {
    static_assert(kLargestBase < 1 << 24);
    return 3;
  }

  void multiply(const View& out, const View& a, const View& b, Mode mode) const override {
    loops_.multiply(layout_, out, a, b, mode);
  }

  bool shift(const View& block, int exponent) const override {
    const int k = layout_.digits_per_limb;
    for (; exponent > 0; exponent -= k)
      if (!loops_.drop_limb(layout_, block, powers_[std::max(k - exponent, 0)])) return false;
    return true;
  }

  int valuation(const View& a) const override {
    for (int k = 0; k < limbs(); ++k)
      if (Limb limb = a.data[k * a.plane]) {
        int v = k * layout_.digits_per_limb;
        for (; limb % layout_.p == 0; limb /= layout_.p) ++v;
        return v;
      }
    return digits();
  }

  bool divisible(const View& a, int exponent) const override {
    const Limb* limb = a.data;
    for (; exponent > layout_.digits_per_limb; exponent -= layout_.digits_per_limb, limb += a.plane)
      if (*limb) return false;
    return *limb == 0 || *limb % powers_[exponent] == 0;
  }

  void set(const View& out, std::int64_t n) const override {
    const int base = layout_.base;
    for (int k = 0; k < limbs(); ++k) {
      const auto rest = static_cast<Limb>(n % base);
      const int carry = (2 * rest > base) - (2 * rest <= -base);
      out.data[k * out.plane] = rest - carry * base;
      n = n / base + carry;
    }
  }

  void set_power(const View& out, int exponent) const override {
    const int k = layout_.digits_per_limb;
    set(out, 0);
    if (exponent < digits()) out.data[exponent / k * out.plane] = powers_[exponent % k];
  }

  // Euclid's algorithm gives the lowest limb.
  void invert(const View& out, const View& unit) const override {
    Limb a = layout_.base, b = (unit.data[0] % a + a) % a, x = 0, y = 1;
    while (b != 0) {
      const Limb quotient = a / b;
      a = std::exchange(b, a - quotient * b);
      x = std::exchange(y, x - quotient * y);
    }
    guarantee(a == 1, "a unit has no inverse, so p is not a prime");
    set(out, x);
    lift_inverse(out, unit, layout_.digits_per_limb);
  }

 private:
  const LaneLayout layout_;
  const LaneLoops loops_;
  std::vector<int> powers_;
};

}  // namespace

std::optional<LaneLayout> lane_layout(const Natural& prime, int digits) {
  if (prime.size() > 1 || prime[0] > kLargestBase) return std::nullopt;
  const auto p = static_cast<int>(prime[0]);
  int most = 1;
  while (std::int64_t{power(p, most)} * p <= kLargestBase) ++most;
  for (; most > 0; --most) {
    const int limbs = (digits - 1) / most + 1;
    if (limbs > kMostLimbs) break;
    const int k = (digits - 1) / limbs + 1, base = power(p, k);
    if (terms_between_carries(power(p, most), limbs) >= kFewestTerms)
      return LaneLayout{
          p, k, limbs, base, 1.0 / base, p == 2 ? 0.5 : 0.0, terms_between_carries(base, limbs)};
  }
  return std::nullopt;
}

std::unique_ptr<Ring> make_lane_ring(const LaneLayout& layout, const LaneLoops& loops) {
  return std::make_unique<LaneRing>(layout, loops);
}

}  // namespace pcanon
