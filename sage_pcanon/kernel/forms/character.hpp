// The character of an expression, as far as it bears on one coefficient.
#pragma once

#include "forms/results.hpp"
#include "forms/search.hpp"

namespace pcanon {

// The coefficient of v^d b_x in the character of a reading of w, less what its summands longer than
// x account for. That is the multiplicity of ^p B_x(d), plus ^p m^d_{x,w}. `found` holds the terms
// of ^p b_w - b_w that are longer than x.
std::int64_t unexplained(const WGraph& graph, const Results& results, const Reading& reading,
                         Element x, Element w, int d, const Expansion& found, Slots& slots,
                         Control& control);

}  // namespace pcanon
