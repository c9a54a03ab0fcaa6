#include "arithmetic/wide_ring.hpp"

#include <cmath>
#include <utility>

namespace pcanon {
namespace {

Natural power(const Natural& p, int exponent) {
  if (exponent <= 1) return exponent ? p : Natural{1};
  const Natural root = power(p, exponent / 2);
  Natural result;
  add_product(result, root, root);
  if (exponent % 2) add_product(result, std::exchange(result, {}), p);
  return result;
}

class WideRing final : public Ring {
 public:
  WideRing(const Natural& p, int digits, const Natural& modulus)
      : Ring(digits, static_cast<int>(modulus.size()), 40 * std::pow(modulus.size() + 4.0, 2)),
        p_(p),
        modulus_(modulus) {}

  int bytes_per_limb() const override { return 4; }

  void multiply(const View& out, const View& a, const View& b, Mode mode) const override {
    std::vector<Natural> row(a.columns);
    for (int i = 0; i < out.rows; ++i) {
      for (int k = 0; k < a.columns; ++k) {
        row[k] = load(a.entry(i, k));
        if (mode == Mode::kSubtract && !row[k].empty()) row[k] = difference(modulus_, row[k]);
      }
      for (int j = 0; j < out.columns; ++j) {
        Natural sum = mode == Mode::kAssign ? Natural{} : load(out.entry(i, j));
        for (int k = 0; k < a.columns; ++k)
          if (!row[k].empty()) add_product(sum, row[k], load(b.entry(k, j)));
        store(out.entry(i, j), std::move(sum));
      }
    }
  }

  bool shift(const View& block, int exponent) const override {
    const Natural divisor = power(p_, exponent);
    for (int i = 0; i < block.rows; ++i)
      for (int j = 0; j < block.columns; ++j) {
        Natural n = load(block.entry(i, j));
        store(block.entry(i, j), reduce(n, divisor));
        if (!n.empty()) return false;
      }
    return true;
  }

  int valuation(const View& a) const override {
    Natural n = load(a);
    if (n.empty()) return digits();
    for (int v = 0;; ++v) {
      Natural quotient = reduce(n, p_);
      if (!n.empty()) return v;
      n = std::move(quotient);
    }
  }

  bool divisible(const View& a, int exponent) const override {
    Natural n = load(a);
    if (!n.empty()) reduce(n, power(p_, exponent));
    return n.empty();
  }

  void set(const View& out, std::int64_t n) const override {
    const auto bits = static_cast<std::uint64_t>(n);
    Natural size = to_natural(n < 0 ? 0 - bits : bits);
    reduce(size, modulus_);
    store(out, n < 0 ? difference(modulus_, size) : size);
  }

  void set_power(const View& out, int exponent) const override { store(out, power(p_, exponent)); }

  // Fermat's little theorem gives the lowest digit.
  void invert(const View& out, const View& unit) const override {
    Natural inverse{1}, square = load(unit);
    const auto times = [&](Natural& a, Natural b) {
      add_product(a, std::exchange(a, {}), b);
      reduce(a, p_);
    };
    for (std::uint32_t word : difference(p_, {2}))
      for (int bit = 0; bit < 32; ++bit, times(square, square))
        if (word >> bit & 1) times(inverse, square);
    store(out, inverse);
    lift_inverse(out, unit, 1);
  }

 private:
  Natural load(const View& a) const {
    Natural n(limbs());
    for (int k = 0; k < limbs(); ++k) n[k] = static_cast<std::uint32_t>(a.data[k * a.plane]);
    trim(n);
    return n;
  }

  void store(const View& out, Natural n) const {
    reduce(n, modulus_);
    n.resize(limbs());
    for (int k = 0; k < limbs(); ++k) out.data[k * out.plane] = static_cast<Limb>(n[k]);
  }

  const Natural p_, modulus_;
};

}  // namespace

std::unique_ptr<Ring> make_wide_ring(const Natural& p, int digits) {
  return std::make_unique<WideRing>(p, digits, power(p, digits));
}

}  // namespace pcanon
