// Splitting B_us off B_u B_s: it is the cokernel of the other summands.
#pragma once

#include "model/translation.hpp"

namespace pcanon {

// The isomorphisms to the main splitting are left for braid().
Splitting split(const Context& context, const Translation& product, bool main);

// Watches the entries of a map of degree 0 that lead to a higher degree.
void watch_degrees(const Context& context, const View& map, const int* from, const int* to,
                   int shift);

}  // namespace pcanon
