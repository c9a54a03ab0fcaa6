#include "arithmetic/elimination.hpp"

namespace pcanon {
namespace {

constexpr int kNoPivot = -1;

// Takes the rows in order; choose(i) names the pivot of row i, once all before it have acted on it.
// Halving the rows turns the work into large products.
template <class Choose>
void eliminate(const Arithmetic& arithmetic, const View& m, int first, int count, int* pivots,
               const Choose& choose) {
  if (count == 1) {
    const int j = pivots[first] = choose(first);
    if (j == kNoPivot) return;
    const Matrix room = arithmetic.blank(1, 1);
    arithmetic.divide(m.row_range(first, 1), arithmetic.divisor(m.entry(first, j), room));
    return arithmetic.ring.set(m.entry(first, j), 1);
  }
  if (count > 16) arithmetic.control.poll();
  const int starts[] = {first, first + count / 2}, sizes[] = {count / 2, count - count / 2};
  for (int half : {0, 1}) {
    eliminate(arithmetic, m, starts[half], sizes[half], pivots, choose);
    const View others = m.row_range(starts[1 - half], sizes[1 - half]);
    Matrix factors;
    for (int k = 0; k < sizes[half]; ++k)
      if (const int j = pivots[starts[half] + k]; j != kNoPivot) {
        if (!factors.data) factors = arithmetic.zeros(others.rows, sizes[half]);
        arithmetic.copy(factors.column_range(k, 1), others.column_range(j, 1));
      }
    if (factors.data)
      arithmetic.multiply(others, factors, m.row_range(starts[half], sizes[half]), Mode::kSubtract);
  }
}

template <class Choose>
std::vector<int> eliminate(const Arithmetic& arithmetic, const View& m, const Choose& choose) {
  std::vector<int> pivots(m.rows);
  if (m.rows > 0) eliminate(arithmetic, m, 0, m.rows, pivots.data(), choose);
  return pivots;
}

}  // namespace

std::vector<int> reduce_on_units(const Arithmetic& arithmetic, const View& m,
                                 const std::function<bool(int, int)>& allowed) {
  return eliminate(arithmetic, m, [&](int i) {
    for (int j = m.columns - 1; j >= 0; --j)
      if (allowed(i, j) && arithmetic.is_unit(m.entry(i, j))) return j;
    return kNoPivot;
  });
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
    eliminate(arithmetic, m, [&](int i) {
      for (int j = 0; j < size && !done[i]; ++j)
        if (!arithmetic.ring.divisible(m.entry(i, j), v + 1)) {
          pivot_row[j] = i;
          done[i] = true;
          --left;
          return j;
        }
      return kNoPivot;
    });
  }
  Matrix solution = arithmetic.blank(size, b.columns);
  arithmetic.pick_rows(solution, m.column_range(size, b.columns), pivot_row.data());
  return solution;
}

}  // namespace pcanon
