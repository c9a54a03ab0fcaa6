#include "arithmetic/arithmetic.hpp"

namespace pcanon {
namespace {

// Work is counted in products of limbs, of which the lanes do about ten in a nanosecond.
constexpr double kWorthPolling = 1 << 16, kWorthSharing = 1 << 23, kMostBetweenPolls = 1 << 30;
constexpr int kBand = 64;  // Fewer rows make too little use of each strip of the right factor.

bool contiguous(const View& a) { return a.stride == a.columns && a.plane < 1 << 20; }

View as_row(View a) {
  a.columns *= a.rows;
  a.rows = 1;
  return a;
}

}  // namespace

Matrix Arithmetic::zeros(int rows, int columns) const {
  Matrix out = blank(rows, columns);
  std::fill_n(out.data, out.plane * ring.limbs(), 0);
  return out;
}

Matrix Arithmetic::identity(int size) const {
  Matrix out = blank(size, size);
  set_identity(out);
  return out;
}

Matrix Arithmetic::integer(std::int64_t n) const {
  Matrix out = blank(1, 1);
  ring.set(out, n);
  return out;
}

Matrix Arithmetic::clone(const View& a) const {
  Matrix out = blank(a.rows, a.columns);
  copy(out, a);
  return out;
}

Matrix Arithmetic::transposed(const View& a) const {
  Matrix out = blank(a.columns, a.rows);
  for (int i = 0; i < a.rows && !a.empty(); ++i)
    for_planes(out, 0, a, i, [&](Limb* to, const Limb* from) {
      for (int j = 0; j < a.columns; ++j) to[j * out.stride + i] = from[j];
    });
  return out;
}

Matrix Arithmetic::product(const View& a, const View& b) const {
  Matrix out = blank(a.rows, b.columns);
  multiply(out, a, b);
  return out;
}

void Arithmetic::clear(const View& out) const {
  for (int i = 0; i < out.rows && !out.empty(); ++i)
    for (int k = 0; k < ring.limbs(); ++k)
      std::fill_n(out.at(i, 0) + k * out.plane, out.columns, 0);
}

void Arithmetic::set_identity(const View& out) const {
  clear(out);
  for (int i = 0; i < std::min(out.rows, out.columns); ++i) *out.at(i, i) = 1;
}

void Arithmetic::copy(const View& out, const View& a) const {
  guarantee(out.rows == a.rows && out.columns == a.columns, "the shapes of two blocks differ");
  if (a.rows > 1 && contiguous(out) && contiguous(a)) return copy(as_row(out), as_row(a));
  for (int i = 0; i < a.rows && !a.empty(); ++i)
    for_planes(out, i, a, i, [n = a.columns](Limb* to, const Limb* from) {
      if (n == 1)  // The commonest case, and not worth a call.
        *to = *from;
      else
        std::copy_n(from, n, to);
    });
}

void Arithmetic::pick_rows(const View& out, const View& a, const int* which) const {
  for (int i = 0; i < out.rows; ++i) copy(out.row_range(i, 1), a.row_range(which[i], 1));
}

void Arithmetic::pick_columns(const View& out, const View& a, const int* which) const {
  for (int i = 0; i < out.rows && !out.empty(); ++i)
    for_planes(out, i, a, i, [which, n = out.columns](Limb* to, const Limb* from) {
      for (int j = 0; j < n; ++j) to[j] = from[which[j]];
    });
}

// Calls band(first, count) on all rows: on many threads if the work is large, and with polls.
template <class Band>
void Arithmetic::in_bands(int rows, double products_in_row, Band&& band) const {
  const double work = products_in_row * ring.cost();
  if (work * rows > kWorthPolling) control.poll();
  if (work * rows < kWorthSharing) return band(0, rows);
  const int height = work * kBand > kMostBetweenPolls
                         ? 1 + static_cast<int>(kMostBetweenPolls / work)
                         : kBand * (1 + static_cast<int>(kWorthSharing / work / kBand));
  control.for_each((rows - 1) / height + 1, [&](std::size_t k) {
    const int first = static_cast<int>(k) * height;
    band(first, std::min(height, rows - first));
  });
}

void Arithmetic::multiply(const View& out, const View& a, const View& b, Mode mode) const {
  guarantee(out.rows == a.rows && a.columns == b.rows && b.columns == out.columns,
            "the shapes of a product do not fit");
  if (out.empty()) return;
  if (a.columns == 0) return mode == Mode::kAssign ? clear(out) : void();
  in_bands(a.rows, 1.0 * b.rows * b.columns, [&](int first, int count) {
    ring.multiply(out.row_range(first, count), a.row_range(first, count), b, mode);
  });
}

void Arithmetic::scale(const View& out, const View& scalar, const View& a, Mode mode) const {
  guarantee(out.rows == a.rows && out.columns == a.columns, "the shapes of two blocks differ");
  if (out.empty()) return;
  in_bands(a.rows, a.columns, [&](int first, int count) {
    const View to = out.row_range(first, count), from = a.row_range(first, count);
    if (contiguous(to) && contiguous(from))
      return ring.multiply(as_row(to), scalar, as_row(from), mode);
    for (int i = 0; i < count; ++i)
      ring.multiply(to.row_range(i, 1), scalar, from.row_range(i, 1), mode);
  });
}

Divisor Arithmetic::divisor(const View& a, const View& room) const {
  const int valuation = ring.valuation(a);
  const Matrix unit = clone(a);
  shift(unit, valuation);
  ring.invert(room, unit);
  return {valuation, room};
}

void Arithmetic::shift(const View& block, int exponent) const {
  if (exponent == 0 || block.empty()) return;
  precision.lose(std::min(exponent, ring.digits()));
  precision.expect(ring.shift(contiguous(block) ? as_row(block) : block, exponent),
                   "a division that theory makes exact is not");
}

void Arithmetic::divide(const View& block, const Divisor& by) const {
  shift(block, by.valuation);
  scale(block, by.inverse, block);
}

void Arithmetic::watch(const View& zero) const {
  int sound = ring.digits() - precision.lost();
  for (int i = 0; i < zero.rows; ++i)
    for (int j = 0; j < zero.columns; ++j) {
      const View entry = zero.entry(i, j);
      if (const std::optional<int> proved = ring.proved_digits(entry)) {
        guarantee(ring.divisible(entry, *proved), "an entry that theory makes 0 is not");
        precision.note_loss(ring.digits() - *proved);
      } else if (!ring.divisible(entry, sound)) {
        sound = ring.valuation(entry);
      }
    }
  precision.expect(sound > 0, "an entry that theory makes 0 is a unit");
  precision.lose(ring.digits() - sound);
  clear(zero);
}

void Arithmetic::watch_symmetry(const View& form) const {
  if (form.rows < 2) return;
  const Matrix difference = transposed(form);
  scale(difference, integer(1), form, Mode::kSubtract);
  for (int i = 1; i < form.rows; ++i) watch(difference.block(i, 0, 1, i));
}

}  // namespace pcanon
