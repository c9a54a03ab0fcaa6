// Z / p^N with a proved bound on the error of each entry: interval arithmetic for p-adic numbers.
//
// An entry has one more word, its loss l. The number that it stands for agrees with it modulo
// p^(N - l). A question whose answer depends on the other digits throws PrecisionExhausted, so a
// computation that ends has taken every decision as it would in exact arithmetic.
#pragma once

#include "arithmetic/ring.hpp"

namespace pcanon {

std::unique_ptr<Ring> with_bounds(std::unique_ptr<Ring> ring);

}  // namespace pcanon
