#include "arithmetic/arithmetic.hpp"

namespace pcanon {
namespace {

// Large products are shared among the threads in bands of rows, with a poll before each.
constexpr double kWorkBetweenPolls = 1 << 23;  // in products of limbs
constexpr int kBand = 32;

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

void Arithmetic::multiply(const View& out, const View& a, const View& b, Mode mode) const {
  guarantee(out.rows == a.rows && a.columns == b.rows && b.columns == out.columns,
            "the shapes of a product do not fit");
  if (out.empty()) return;
  const double row_work = 1.0 * b.rows * b.columns * ring.limbs() * ring.limbs();
  if (row_work * a.rows < kWorkBetweenPolls) return ring.multiply(out, a, b, mode);
  const int band = kBand * (1 + static_cast<int>(kWorkBetweenPolls / row_work / kBand));
  control.for_each((a.rows - 1) / band + 1, [&](std::size_t k) {
    const int first = static_cast<int>(k) * band, count = std::min(band, a.rows - first);
    ring.multiply(out.row_range(first, count), a.row_range(first, count), b, mode);
  });
}

void Arithmetic::scale(const View& out, const View& scalar, const View& a, Mode mode) const {
  guarantee(out.rows == a.rows && out.columns == a.columns, "the shapes of two blocks differ");
  if (out.empty()) return;
  if (contiguous(out) && contiguous(a)) return ring.multiply(as_row(out), scalar, as_row(a), mode);
  for (int i = 0; i < a.rows; ++i)
    ring.multiply(out.row_range(i, 1), scalar, a.row_range(i, 1), mode);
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
    for (int j = 0; j < zero.columns; ++j)
      if (!ring.divisible(zero.entry(i, j), sound)) sound = ring.valuation(zero.entry(i, j));
  precision.expect(sound > 0, "an entry that theory makes 0 is a unit");
  precision.lose(ring.digits() - sound);
  clear(zero);
}

}  // namespace pcanon
