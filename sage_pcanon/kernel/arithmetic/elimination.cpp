#include "arithmetic/elimination.hpp"

namespace pcanon {
namespace {

// Makes entry (i, j) the pivot 1, alone in its column.
void pivot_on(const Arithmetic& arithmetic, const View& m, int i, int j) {
  arithmetic.control.poll();
  const View row = m.row_range(i, 1);
  const Matrix room = arithmetic.blank(1, 1);
  arithmetic.divide(row, arithmetic.divisor(m.entry(i, j), room));
  arithmetic.ring.set(m.entry(i, j), 1);
  if (m.rows == 1) return;
  const Matrix factors = arithmetic.clone(m.column_range(j, 1));
  arithmetic.clear(factors.entry(i, 0));
  arithmetic.multiply(m, factors, row, Mode::kSubtract);
}

}  // namespace

std::vector<int> reduce_on_units(const Arithmetic& arithmetic, const View& m,
                                 const std::function<bool(int, int)>& allowed) {
  std::vector<int> pivots;
  for (int i = 0; i < m.rows; ++i) {
    int j = m.columns - 1;
    while (j >= 0 && !(allowed(i, j) && arithmetic.is_unit(m.entry(i, j)))) --j;
    if (j >= 0) pivot_on(arithmetic, m, i, j);
    pivots.push_back(j);
  }
  return pivots;
}

// Pivots of the least valuation divide all that is left. A row with none of valuation v gains
// none from the other rows' pivots, so one pass for each v finds them all.
Matrix solve(const Arithmetic& arithmetic, const View& a, const View& b) {
  const int size = a.rows;
  const Matrix m = arithmetic.blank(size, size + b.columns);
  arithmetic.copy(m.column_range(0, size), a);
  arithmetic.copy(m.column_range(size, b.columns), b);
  std::vector<int> pivot_row(size);
  std::vector<bool> done(size);
  for (int v = 0, left = size; left > 0; ++v) {
    arithmetic.precision.lose(v);
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size && !done[i]; ++j)
        if (!arithmetic.ring.divisible(m.entry(i, j), v + 1)) {
          pivot_on(arithmetic, m, i, j);
          pivot_row[j] = i;
          done[i] = true;
          --left;
        }
  }
  Matrix solution = arithmetic.blank(size, b.columns);
  arithmetic.pick_rows(solution, m.column_range(size, b.columns), pivot_row.data());
  return solution;
}

}  // namespace pcanon
