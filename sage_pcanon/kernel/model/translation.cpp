#include "model/translation.hpp"

#include "arithmetic/elimination.hpp"
#include "model/leaves.hpp"

namespace pcanon {
namespace {

Translation lay_out(const Context& context, Element u, int s) {
  const Splitting& factor = context.object(u).main();
  Translation product{u, s, {}, 0};
  for (const Costalk& costalk : factor.costalks())
    for (int side = u == Cosets::kIdentity ? kUpper : kLower; side <= kUpper; ++side) {
      const Element x = costalk.sides[side], xs = context.cosets.neighbour(x, s);
      if (xs == Cosets::kOutside || (xs < x && factor.at(xs))) continue;  // Dead, or seen at xs.
      const Element a = std::min(x, xs), b = std::max(x, xs);
      TranslatedCostalk translated{{{a, b}, {factor.rank_at(a), factor.rank_at(b)}}};
      for (Element y : translated.sides)
        for (int i = 0; i < factor.rank_at(y); ++i)
          translated.degrees.push_back(factor.at(y)->degrees()[i] +
                                       (side_of(*factor.at(y), y) == kLower) - (y == b));
      const double rank = translated.translated_rank();
      product.work += 200 + rank * rank * rank;
      product.costalks.push_back(std::move(translated));
    }
  return product;
}

// Row j of phi is the leaf of upper vector j, read at a. Returns each costalk's first request.
std::vector<std::size_t> request_phi(const Context& context, const Translation& product,
                                     Leaves& leaves) {
  std::vector<std::size_t> firsts;
  for (const TranslatedCostalk& costalk : product.costalks) {
    firsts.push_back(leaves.requests());
    const auto [lower_rank, upper_rank] = costalk.slot_ranks;
    if (!lower_rank || !upper_rank) continue;
    const Costalk& top = *context.object(costalk.upper()).by(product.s).at(costalk.upper());
    for (int j = 0; j < upper_rank; ++j) {
      leaves.request_leaf(costalk, lower_rank + j);
      leaves.request_block(costalk, top, true);
    }
  }
  return firsts;
}

// The form of B_u at x. On the lower side of a pair, it is the upper one times the pair's root.
void read_form(const Context& context, const Splitting& factor, Element x, const View& out) {
  const Costalk* costalk = factor.at(x);
  if (!costalk) return;
  const Matrix form = context.read(*costalk, kGram);
  if (side_of(*costalk, x) == kUpper) return context.copy(out, form);
  context.scale(out, context.roots.value(x, factor.letter()), form);
}

// In localised coordinates the form is diagonal: (Gamma_a, -beta Gamma_b).
void compute_form(const Context& context, const Translation& product, TranslatedCostalk& costalk) {
  const Splitting& factor = context.object(product.u).main();
  const auto [m, n] = costalk.slot_ranks;
  const Divisor beta = context.roots.divisor(costalk.sides[kLower], product.s);
  const Matrix& form = costalk.form = context.blank(m + n, m + n);
  const View lower = form.block(0, 0, m, m), mixed = form.block(m, 0, n, m);
  const View upper = form.block(m, m, n, n);
  read_form(context, factor, costalk.sides[kLower], lower);
  if (n == 0) return;
  context.precision.before_dividing_twice(beta.valuation);
  context.multiply(mixed, costalk.phi, lower);
  context.divide(mixed, beta);
  context.copy(form.block(0, m, m, n), context.transposed(mixed));
  read_form(context, factor, costalk.upper(), upper);
  context.scale(upper, context.integer(-1), upper);
  context.multiply(upper, costalk.phi, form.block(0, m, m, n), Mode::kAdd);
  context.divide(upper, beta);
}

// A row basis, modulo p, of the part of the form that has degree 0.
std::vector<int> find_summands(const Context& context, const TranslatedCostalk& costalk) {
  const int rank = costalk.translated_rank();
  Matrix units;
  for (int i = 0; i < rank; ++i)
    for (int j = 0; j < rank; ++j)
      if (costalk.degrees[i] + costalk.degrees[j] == 0 &&
          context.is_unit(costalk.form.entry(i, j))) {
        if (!units.data) units = context.zeros(rank, rank);
        context.copy(units.entry(i, j), costalk.form.entry(i, j));
      }
  const auto pivots = reduce_on_units(
      context, units, [&](int i, int j) { return costalk.degrees[i] + costalk.degrees[j] == 0; });
  std::vector<int> rows;
  for (int i = 0; i < units.rows; ++i)
    if (pivots[i] >= 0) rows.push_back(i);
  return rows;
}

}  // namespace

Translation translate(const Context& context, Element u, int s) {
  Translation product = lay_out(context, u, s);
  Leaves leaves(context, u, s);
  const std::vector<std::size_t> firsts = request_phi(context, product, leaves);
  leaves.compute();
  context.for_each(product.costalks.size(), product.work, [&](std::size_t i) {
    TranslatedCostalk& costalk = product.costalks[i];
    costalk.phi = context.blank(costalk.slot_ranks[kUpper], costalk.slot_ranks[kLower]);
    leaves.read_rows(firsts[i], costalk.phi);
    compute_form(context, product, costalk);
    if (costalk.sides[kLower] != u) costalk.summands = find_summands(context, costalk);
  });
  return product;
}

}  // namespace pcanon
