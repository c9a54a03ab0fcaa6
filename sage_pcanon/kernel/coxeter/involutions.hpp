// Symmetries of the diagram that keep the Cartan matrix and the parabolic subset.
#pragma once

#include "coxeter/cosets.hpp"

namespace pcanon {

// A few of order 2, as permutations of the nodes, after the identity.
std::vector<std::vector<int>> involutions(const Cosets& cosets);

}  // namespace pcanon
