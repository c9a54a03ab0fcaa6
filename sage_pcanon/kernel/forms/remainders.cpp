#include "forms/remainders.hpp"

#include "support/checked.hpp"

namespace pcanon {
namespace {

constexpr const char* kNegative = "a summand has a negative multiplicity";

}  // namespace

int Remainders::count_places(const Group& group, const Results& results, Element w, Mask descents) {
  int greatest = 0;
  for (int g : Members{descents})
    for (const Monomial& term : results.lower(group.times(w, g)))
      greatest = std::max(greatest, term.degree + 1);
  return greatest / 2 + 1;
}

Remainders::Remainders(const WGraph& graph, const Results& results, Element w, Mask descents,
                       Slots& slots)
    : group_(graph.group()),
      results_(results),
      w_(w),
      count_(__builtin_popcountll(descents)),
      places_(count_places(group_, results, w, descents)),
      rows_(slots, count_ * places_) {
  int start = 0;
  for (int g : Members{descents}) {
    const auto add = [&](Element x, int d, std::int64_t c) {
      if (d < 0 || x == w) return;
      std::int64_t& sum = rows_.meet(x)[start + d / 2];
      sum = checked_add(sum, c);
    };
    const auto multiply = [&](const Monomial& term) {
      if (group_.descents(term.x) & bit(g)) {
        add(term.x, term.degree + 1, term.coefficient);
        add(term.x, term.degree - 1, term.coefficient);
      } else if (term.degree >= 0) {
        graph.for_product(term.x, g, [&](Element z, std::int64_t mu) {
          add(z, term.degree, checked_multiply(mu, term.coefficient));
        });
      }
    };
    const Element u = group_.times(w, g);
    multiply({u, 0, 1});
    for (const Monomial& term : results.lower(u)) multiply(term);
    start += places_;
  }
}

Elements Remainders::terms() const {
  std::vector<std::uint64_t> keys;
  keys.reserve(rows_.elements().size());
  for (Element x : rows_.elements()) keys.push_back(std::uint64_t(group_.length(x)) << 32 | x);
  std::sort(keys.begin(), keys.end());
  return Elements(keys.rbegin(), keys.rend());
}

Remainders::Bound Remainders::upper_bound(Element x, int place) {
  const std::int64_t* row = rows_.find(x) + place;
  Bound bound{*row, *row};
  for (int k = 1; k < count_; ++k) bound.least = std::min(bound.least, row[k * places_]);
  guarantee(bound.least >= 0, kNegative);
  return bound;
}

std::int64_t Remainders::lower_bound(Element x, int place) {
  const std::int64_t* own = rows_.find(x) + place;
  const int d = degree(x, place);
  std::int64_t bound = 0;
  for (const auto& [z, shift, coefficient] : results_.lower(x)) {
    const int lower_place = std::abs(d + shift) / 2;
    const std::int64_t* row = lower_place < places_ ? rows_.find(z) : nullptr;
    for (int k = 0; k < count_; ++k) {
      const std::int64_t fitting = row ? row[k * places_ + lower_place] / coefficient : 0;
      bound = std::max(bound, own[k * places_] - fitting);
    }
  }
  return bound;
}

void Remainders::settle(Element x, const std::vector<std::int64_t>& m) {
  const Expansion& lower = results_.lower(x);
  if (lower.empty()) return;
  const std::int64_t* own = rows_.find(x);
  for (int k = 0; k < count_; ++k)
    for (int place = 0; place < places_; ++place) {
      const std::int64_t multiplicity = own[k * places_ + place] - m[place];
      if (multiplicity == 0) continue;
      const int d = degree(x, place);
      const auto subtract = [&](const Monomial& term, int total) {
        if (total < 0) return;
        std::int64_t* row = rows_.find(term.x);
        guarantee(row && total / 2 < places_, kNegative);
        std::int64_t& rest = row[k * places_ + total / 2];
        rest = checked_add(rest, checked_multiply(-multiplicity, term.coefficient));
      };
      for (const Monomial& term : lower) {
        subtract(term, term.degree + d);
        if (d > 0) subtract(term, term.degree - d);
      }
    }
}

}  // namespace pcanon
