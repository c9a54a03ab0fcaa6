#include "arithmetic/bounded_ring.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace pcanon {
namespace {

class BoundedRing final : public Ring {
 public:
  explicit BoundedRing(std::unique_ptr<Ring> ring)
      : Ring(ring->digits(), ring->limbs() + 1, ring->cost() + 8), ring_(std::move(ring)) {}

  int bytes_per_limb() const override { return ring_->bytes_per_limb(); }
  std::optional<int> proved_digits(const View& a) const override { return sound(a); }

  // The error of a b is at most that of a times the size of b, or that of b times the size of a.
  void multiply(const View& out, const View& a, const View& b, Mode mode) const override {
    const std::size_t width = b.columns;
    std::vector<Limb> room(2 * b.rows * width);  // out may be b
    Limb *losses = room.data(), *orders = losses + b.rows * width;
    for (int k = 0; k < b.rows; ++k)
      for (int j = 0; j < b.columns; ++j) {
        losses[k * width + j] = loss(b.entry(k, j));
        orders[k * width + j] = order(b.entry(k, j));
      }
    for (int i = 0; i < a.rows; ++i) {
      Limb* lost = &loss(out.entry(i, 0));
      if (mode == Mode::kAssign) std::fill_n(lost, width, 0);
      for (int k = 0; k < a.columns; ++k) {
        const Limb own_loss = loss(a.entry(i, k)), own_order = order(a.entry(i, k));
        if (own_order == digits()) continue;
        const Limb *their_loss = losses + k * width, *their_order = orders + k * width;
        for (std::size_t j = 0; j < width; ++j)
          lost[j] = std::max({lost[j], own_loss - their_order[j], their_loss[j] - own_order});
      }
    }
    ring_->multiply(out, a, b, mode);
  }

  bool shift(const View& block, int exponent) const override {
    for (int i = 0; i < block.rows; ++i)
      for (int j = 0; j < block.columns; ++j)
        if ((loss(block.entry(i, j)) += exponent) > digits()) throw PrecisionExhausted();
    return ring_->shift(block, exponent);
  }

  int valuation(const View& a) const override {
    if (loss(a) > 0 && order(a) == sound(a)) throw PrecisionExhausted();
    return order(a);
  }

  bool divisible(const View& a, int exponent) const override {
    const bool so_far = ring_->divisible(a, std::min(exponent, sound(a)));
    if (so_far && exponent > sound(a)) throw PrecisionExhausted();
    return so_far;
  }

  void set(const View& out, std::int64_t n) const override {
    ring_->set(out, n);
    loss(out) = 0;
  }
  void set_power(const View& out, int exponent) const override {
    ring_->set_power(out, exponent);
    loss(out) = 0;
  }
  void invert(const View& out, const View& unit) const override {
    if (sound(unit) == 0) throw PrecisionExhausted();
    loss(out) = loss(unit);
    ring_->invert(out, unit);
  }

 private:
  Limb& loss(const View& a) const { return a.data[ring_->limbs() * a.plane]; }
  int sound(const View& a) const { return digits() - loss(a); }
  // Both the entry and the true number are divisible by p to this power.
  int order(const View& a) const { return std::min(ring_->valuation(a), sound(a)); }

  const std::unique_ptr<Ring> ring_;
};

}  // namespace

std::unique_ptr<Ring> with_bounds(std::unique_ptr<Ring> ring) {
  return std::make_unique<BoundedRing>(std::move(ring));
}

}  // namespace pcanon
