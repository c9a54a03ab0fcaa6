// Gauss-Jordan elimination over Z / p^N.
#pragma once

#include <functional>

#include "arithmetic/arithmetic.hpp"

namespace pcanon {

// Reduces m in place, a row at a time, on the last unit in each that `allowed(row, column)`.
// Returns each row's pivot column, or -1 where it had no such unit.
std::vector<int> reduce_on_units(const Arithmetic& arithmetic, const View& m,
                                 const std::function<bool(int, int)>& allowed);

// a^-1 b, which must be integral, though a need not be invertible.
Matrix solve(const Arithmetic& arithmetic, const View& a, const View& b);

}  // namespace pcanon
