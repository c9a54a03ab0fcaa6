#include "model/character.hpp"

#include <map>
#include <tuple>

#include "support/checked.hpp"

namespace pcanon {
namespace {

bool vanishes(Expansion terms) {
  const auto key = [](const Monomial& term) { return std::pair(term.x, term.degree); };
  std::sort(terms.begin(), terms.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
  std::int64_t sum = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    sum = checked_add(sum, terms[i].coefficient);
    if (sum != 0 && (i + 1 == terms.size() || key(terms[i + 1]) != key(terms[i]))) return false;
  }
  return true;
}

}  // namespace

double Character::weight() const {
  double total = 0, rank = 0;
  for (std::size_t i = 0; i < standard.size(); ++i) {
    rank += static_cast<double>(standard[i].coefficient);
    if (i + 1 < standard.size() && standard[i + 1].x == standard[i].x) continue;
    total += rank * rank;
    rank = 0;
  }
  return total;
}

std::vector<int> descents_by_cost(const Cosets& W, const Characters& characters, Element w) {
  std::vector<std::pair<double, int>> costs;
  for (int s : W.descents(w)) costs.emplace_back(characters[W.neighbour(w, s)]->weight(), s);
  std::sort(costs.begin(), costs.end());
  std::vector<int> descents;
  for (const auto& cost : costs) descents.push_back(cost.second);
  return descents;
}

Expansion standard_character(const Splitting& splitting) {
  Expansion terms;
  for (const Costalk& costalk : splitting.costalks())
    for (int i = 0; i < costalk.rank(); ++i) {
      if (i == 0 || costalk.degrees()[i] != costalk.degrees()[i - 1])
        terms.push_back({costalk.upper(), costalk.degrees()[i], 0});
      ++terms.back().coefficient;
    }
  terms.shrink_to_fit();
  return terms;
}

bool same_character(const Splitting& a, const Splitting& b) {
  for (const Costalk& first : a.costalks())
    for (int side : {kLower, kUpper}) {
      const Costalk* second = b.at(first.sides[side]);
      if (!second || second->rank() != first.rank()) return false;
      const int shift = side_of(*second, first.sides[side]) - side;
      for (int i = 0; i < first.rank(); ++i)
        if (first.degrees()[i] + shift != second->degrees()[i]) return false;
    }
  return a.costalks().size() == b.costalks().size();
}

// All terms are invariant under s, so they are compared on the upper side of each pair.
bool character_identity_holds(const Cosets& W, const Characters& characters,
                              const Translation& product, const Expansion& standard) {
  const int s = product.s;
  Expansion rest = standard;
  for_all_terms(W, *characters[product.u], [&](const Monomial& term) {
    const Element xs = W.neighbour(term.x, s);
    if (xs != Cosets::kOutside)
      rest.push_back({std::max(term.x, xs), term.degree - (xs < term.x), -term.coefficient});
  });
  for (const TranslatedCostalk& source : product.costalks)
    for (int row : source.summands)
      for_all_terms(W, *characters[source.upper()], [&](const Monomial& term) {
        if (W.is_descent(term.x, s))
          rest.push_back({term.x, term.degree + source.degrees[row], term.coefficient});
      });
  return vanishes(std::move(rest));
}

// Every term has all the descents of w, so the coefficients at such x decide everything.
Expansion in_canonical_basis(const KazhdanLusztig& basis, Element w, const Expansion& standard) {
  const Cosets& W = basis.cosets();
  const std::vector<int> descents = W.descents(w);
  std::map<std::tuple<int, Element, int>, std::int64_t, std::greater<>> rest;
  for (const auto& [x, degree, coefficient] : standard)
    if (W.has_descents(x, descents)) rest[{W.length(x), x, degree}] = coefficient;
  Expansion terms;
  for (const auto& [key, multiple] : rest) {
    if (multiple == 0) continue;
    const Monomial term =
        terms.emplace_back(Monomial{std::get<1>(key), std::get<2>(key), multiple});
    if (term.coefficient < 0) break;  // No true character, and the row of x may not be prepared.
    basis.for_each(term.x, [&](Element y, const KazhdanLusztig::Polynomial& f, int shift) {
      if (y == term.x || !W.has_descents(y, descents)) return;
      for (int d = 0; d < static_cast<int>(f.size()); ++d)
        if (f[d]) {
          std::int64_t& c = rest[{W.length(y), y, term.degree + shift + d}];
          c = checked_add(c, -checked_multiply(term.coefficient, f[d]));
        }
    });
  }
  return terms;
}

bool is_self_dual_and_positive(const Cosets& W, Element w, const Expansion& canonical) {
  Expansion dual;
  int tops = 0;
  for (const auto& [x, degree, coefficient] : canonical) {
    tops += x == w;
    if (x == w ? coefficient != 1 : coefficient <= 0 || W.length(x) >= W.length(w)) return false;
    dual.push_back({x, -degree, coefficient});
  }
  return tops == 1 && same_expansion(std::move(dual), canonical);
}

bool same_expansion(Expansion a, const Expansion& b) {
  for (const auto& [x, degree, coefficient] : b) a.push_back({x, degree, -coefficient});
  return vanishes(std::move(a));
}

}  // namespace pcanon
