// Matrix operations over Z / p^N that mind the precision and can be stopped.
#pragma once

#include <algorithm>

#include "arithmetic/precision.hpp"
#include "arithmetic/ring.hpp"
#include "support/control.hpp"

namespace pcanon {

// p^valuation / inverse
struct Divisor {
  int valuation;
  View inverse;
};

class Arithmetic {
 public:
  Arithmetic(const Ring& ring_to_use, Precision& precision_to_use, Control& control_to_use)
      : ring(ring_to_use), precision(precision_to_use), control(control_to_use) {}

  const Ring& ring;
  Precision& precision;
  Control& control;

  Matrix blank(int rows, int columns) const { return Matrix(rows, columns, ring.limbs()); }
  Matrix zeros(int rows, int columns) const;
  Matrix identity(int size) const;
  Matrix integer(std::int64_t n) const;
  Matrix clone(const View& a) const;
  Matrix transposed(const View& a) const;
  Matrix product(const View& a, const View& b) const;

  void clear(const View& out) const;
  void set_identity(const View& out) const;
  void copy(const View& out, const View& a) const;
  // Row or column k of out becomes row or column which[k] of a.
  void pick_rows(const View& out, const View& a, const int* which) const;
  void pick_columns(const View& out, const View& a, const int* which) const;

  void multiply(const View& out, const View& a, const View& b, Mode mode = Mode::kAssign) const;
  // The same for a scalar on the left. out may be a.
  void scale(const View& out, const View& scalar, const View& a, Mode mode = Mode::kAssign) const;

  bool is_unit(const View& a) const { return !ring.divisible(a, 1); }
  // The nonzero entry a as a divisor, whose inverse is kept in `room`.
  Divisor divisor(const View& a, const View& room) const;
  // These divisions are exact in truth.
  void shift(const View& block, int exponent) const;
  void divide(const View& block, const Divisor& by) const;

  // Entries that are 0 in truth show the digits lost. This reads them, and clears them.
  void watch(const View& zero) const;
  // So does a matrix that is symmetric in truth, and in every degree. It keeps its noise.
  void watch_symmetry(const View& form) const;

 private:
  template <class Band>
  void in_bands(int rows, double products_in_row, Band&& band) const;

  // Calls move(to, from) for the same row of each plane.
  template <class Move>
  void for_planes(const View& out, int to, const View& a, int from, Move&& move) const {
    for (int k = 0; k < ring.limbs(); ++k)
      move(out.at(to, 0) + k * out.plane, a.at(from, 0) + k * a.plane);
  }
};

}  // namespace pcanon
