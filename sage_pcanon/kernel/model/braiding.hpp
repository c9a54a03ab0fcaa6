// The isomorphism between two splittings of B_w, from the 2m-valent vertex.
#pragma once

#include "model/indecomposable.hpp"

namespace pcanon {

// Fills in the parts kFromMain and kToMain of `other`.
void braid(const Context& context, const Splitting& main, const Splitting& other, double work);

}  // namespace pcanon
