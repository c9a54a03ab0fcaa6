// Z / p^N as plain residues in binary: slow, but for every prime and every precision.
#pragma once

#include "arithmetic/ring.hpp"

namespace pcanon {

std::unique_ptr<Ring> make_wide_ring(const Natural& p, int digits);

}  // namespace pcanon
