// The light leaves from B_x to a singular Bott-Samelson object, localised at x.
#pragma once

#include "forms/leaves/fibre.hpp"

namespace pcanon {

constexpr int kLongestWord = 1024;

// The coefficient of a leaf on one path of the fibre, and the form's diagonal there.
struct LeafEntry {
  std::uint64_t path;
  std::uint32_t leaf;
  Residue value, weight;
};

struct LightLeaves {
  std::vector<int> degrees;
  std::vector<std::vector<LeafEntry>> runs;  // of entries, all in the order of their leaves
};

// Those of the degrees d and -d. x is given by a reduced word. With `counted`, the control counts
// each step as finished.
LightLeaves light_leaves(Chambers& chambers, const Expression& expression, const Word& x, int d,
                         Control& control, bool counted = false);

}  // namespace pcanon
