// Natural numbers of any size, for the primes and precisions that fit no vector lane.
#pragma once

#include <cstdint>
#include <vector>

namespace pcanon {

// Words of 32 bits, the lowest first, with no leading zero.
using Natural = std::vector<std::uint32_t>;

Natural to_natural(std::uint64_t n);
double log2_of(const Natural& n);
void trim(Natural& n);

// sum += a * b
void add_product(Natural& sum, const Natural& a, const Natural& b);
// a - b, for a >= b
Natural difference(Natural a, const Natural& b);
// Leaves the remainder in n, and returns the quotient.
Natural reduce(Natural& n, const Natural& divisor);

}  // namespace pcanon
