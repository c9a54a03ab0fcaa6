#include "coxeter/involutions.hpp"

#include <algorithm>

namespace pcanon {
namespace {

// A product of equal factors has very many, and each costs a column of the table.
constexpr std::size_t kMostInvolutions = 4;

// The search may take exponential time on a large graph, and any of them will do.
constexpr int kMostTries = 100'000;

// Completes `nodes`, where -1 is open, to involutions of the diagram. The identity comes first.
void find_involutions(const Cosets& W, std::vector<int>& nodes,
                      std::vector<std::vector<int>>& found, int& tries) {
  const int s = static_cast<int>(std::find(nodes.begin(), nodes.end(), -1) - nodes.begin());
  if (s == W.rank()) return found.push_back(nodes);
  const CartanMatrix& a = W.cartan();
  for (int t = s; t < W.rank() && found.size() < kMostInvolutions; ++t) {
    if (nodes[t] >= 0 || W.in_parabolic(s) != W.in_parabolic(t)) continue;
    nodes[s] = t, nodes[t] = s;
    bool fits = true;
    for (int r = 0; r < W.rank(); ++r)
      for (int q : {s, t})
        fits &=
            nodes[r] < 0 || (a[q][r] == a[nodes[q]][nodes[r]] && a[r][q] == a[nodes[r]][nodes[q]]);
    if (fits && tries-- > 0) find_involutions(W, nodes, found, tries);
    nodes[s] = nodes[t] = -1;
  }
}

}  // namespace

std::vector<std::vector<int>> involutions(const Cosets& cosets) {
  std::vector<int> open(cosets.rank(), -1);
  std::vector<std::vector<int>> found;
  int tries = kMostTries + cosets.rank();
  find_involutions(cosets, open, found, tries);
  return found;
}

}  // namespace pcanon
