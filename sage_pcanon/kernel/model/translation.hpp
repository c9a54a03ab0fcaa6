// The object B_u B_s: its costalks, their forms, and the summands that the forms show.
#pragma once

#include "model/indecomposable.hpp"

namespace pcanon {

struct TranslatedCostalk : Pair {
  std::vector<int> degrees{};  // at b
  Matrix phi{};
  Matrix form{};                // at b
  std::vector<int> summands{};  // the leaves from B_b that split off
};

struct Translation {
  Element u;
  int s;
  std::vector<TranslatedCostalk> costalks;
  double work;  // about that of one product at each costalk
};

// The upper element of each pair of B_u B_s must have been met.
Translation translate(const Context& context, Element u, int s);

}  // namespace pcanon
