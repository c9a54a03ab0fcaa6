// The local intersection form of any word, in any Kac-Moody Weyl group.
#pragma once

#include "forms/leaves/pairing.hpp"

namespace pcanon {

// x is a reduced word. It throws UnluckyPrime if the field will not do.
Pairing word_form(const CartanMatrix& cartan, const Word& word, const Word& x, int degree,
                  const Field& field, Control& control);

}  // namespace pcanon
