#include "forms/leaves/rewriting.hpp"

namespace pcanon {
namespace {

constexpr int kLargestOrder = 6;

// The dihedral group is a circle of 2m places, on which s and t turn opposite ways.
int product_of_run(int m, unsigned run, int first_letter) {
  int place = 0;
  for (int k = 0; k < m; ++k)
    if (run >> k & 1) place = (place + ((place + k + first_letter) % 2 ? 2 * m - 1 : 1)) % (2 * m);
  return place;
}

}  // namespace

const std::vector<unsigned>& braid_targets(int m, unsigned run) {
  static const auto table = [] {
    std::array<std::array<std::vector<unsigned>, 1 << kLargestOrder>, kLargestOrder + 1> targets;
    for (int order = 2; order <= kLargestOrder; ++order)
      for (unsigned from = 0; from < 1u << order; ++from)
        for (unsigned to = 0; to < 1u << order; ++to)
          if (product_of_run(order, from, 0) == product_of_run(order, to, 1))
            targets[order][from].push_back(to);
    return targets;
  }();
  return table[m][run];
}

}  // namespace pcanon
