#include "model/splitting.hpp"

#include <unordered_map>

#include "arithmetic/elimination.hpp"
#include "model/leaves.hpp"

namespace pcanon {
namespace {

// The blocks of the summands' leaves at one costalk. Stacked, they are a split injection.
struct Injection {
  Leaves::Requests requests;
  std::vector<int> degrees;

  // Where the summands fill a costalk, nothing of B_w is left, and no block is needed.
  bool leaves_room_in(const Pair& site) const {
    return static_cast<int>(degrees.size()) < site.translated_rank();
  }
};

std::vector<int> sorted(std::vector<int> degrees) {
  std::sort(degrees.begin(), degrees.end());
  return degrees;
}

std::vector<Injection> request_summands(const Context& context, const Translation& product,
                                        Leaves& leaves) {
  std::unordered_map<Element, std::size_t> index;
  std::vector<const TranslatedCostalk*> sources;
  for (const TranslatedCostalk& costalk : product.costalks)
    if (!costalk.summands.empty()) sources.push_back(&costalk);
  for (std::size_t i = 0; i < product.costalks.size() && !sources.empty(); ++i)
    index[product.costalks[i].upper()] = i;
  // The order decides the pivots, so it must not depend on the elements' numbers.
  std::sort(sources.begin(), sources.end(),
            [&](auto a, auto b) { return context.cosets.precedes(b->upper(), a->upper()); });

  std::vector<Injection> injections(product.costalks.size());
  const auto for_blocks = [&](const TranslatedCostalk& source, auto&& visit) {
    for (const Costalk& from : context.object(source.upper()).by(product.s).costalks()) {
      const auto site = index.find(from.upper());
      context.precision.expect(site != index.end(), "a summand is larger than the whole");
      visit(from, product.costalks[site->second], injections[site->second]);
    }
  };
  for (const TranslatedCostalk* source : sources)
    for_blocks(*source, [&](const Costalk& from, const Pair&, Injection& injection) {
      for (int row : source->summands)
        for (int i = 0; i < from.rank(); ++i)
          injection.degrees.push_back(source->degrees[row] + from.degrees()[i]);
    });
  for (const TranslatedCostalk* source : sources)
    for (int row : source->summands) {
      leaves.request_leaf(*source, row);
      for_blocks(*source, [&](const Costalk& from, const Pair& site, Injection& injection) {
        if (injection.leaves_room_in(site))
          injection.requests.push_back(leaves.request_block(site, from));
      });
    }
  return injections;
}

// Prunes the leaves: those at the pivots of the injection, which is reduced here, depend on the
// rest.
std::vector<int> prune(const Context& context, const TranslatedCostalk& whole,
                       const View& injection, const std::vector<int>& degrees) {
  const std::vector<int> pivots = reduce_on_units(
      context, injection, [&](int i, int j) { return degrees[i] == whole.degrees[j]; });
  std::vector<bool> killed(whole.translated_rank());
  for (int j : pivots) {
    context.precision.expect(j >= 0, "the summands' leaves are not a split injection");
    killed[j] = true;
  }
  std::vector<int> order;
  for (int j = 0; j < whole.translated_rank(); ++j)
    if (!killed[j]) order.push_back(j);
  std::sort(order.begin(), order.end(), [&](int i, int j) {
    return std::pair(whole.degrees[i], i) < std::pair(whole.degrees[j], j);
  });
  order.insert(order.end(), pivots.begin(), pivots.end());
  return order;
}

// The inclusion, as the orthogonal complement of the injection, and the form on it.
Matrix include(const Context& context, const TranslatedCostalk& whole, const View& injection,
               const Costalk& part) {
  const int rank = part.rank();
  Matrix inclusion = context.zeros(rank, injection.columns);
  for (int i = 0; i < rank; ++i) *inclusion.at(i, part.order()[i]) = 1;
  const View gram = part[kGram];
  for (int i = 0; i < gram.rows; ++i)
    context.pick_columns(gram.row_range(i, 1), whole.form.row_range(part.order()[i], 1),
                         part.order());
  if (!injection.empty()) {
    const Matrix pairing = context.product(injection, whole.form);
    const Matrix with_survivors = context.blank(injection.rows, rank);
    context.pick_columns(with_survivors, pairing, part.order());
    const Matrix with_itself = context.product(injection, context.transposed(pairing));
    const Matrix components = context.transposed(solve(context, with_itself, with_survivors));
    context.multiply(inclusion, components, injection, Mode::kSubtract);
    if (part.main()) context.multiply(gram, components, with_survivors, Mode::kSubtract);
  }
  for (int i = 0; i < gram.rows; ++i) {
    const int* end = std::lower_bound(part.degrees(), part.degrees() + rank, -part.degrees()[i]);
    context.watch(gram.block(i, 0, 1, static_cast<int>(end - part.degrees())));
  }
  context.watch_symmetry(gram);
  return inclusion;
}

// The dots are the inclusion and the projection, in localised coordinates.
void set_dots(const Context& context, const Costalk& part, const View& inclusion,
              const View& beta) {
  const int rank = part.rank(), lower_rank = part.slot_ranks[kLower];
  context.scale(part[kDown + kLower], beta, part.slot(inclusion, kLower));
  context.multiply(part[kDown + kLower], part.slot(inclusion, kUpper), part[kPhi], Mode::kAdd);
  context.copy(part[kDown + kUpper], part.slot(inclusion, kUpper));

  const Matrix projection = context.zeros(part.translated_rank(), rank);
  for (int i = 0; i < projection.rows; ++i) {
    const View row = projection.row_range(part.order()[i], 1);
    if (i < rank)
      *row.at(0, i) = 1;
    else
      context.copy(row, part[kKilled].row_range(i - rank, 1));
  }
  context.copy(part[kUp + kLower], projection.row_range(0, lower_rank));
  context.multiply(part[kUp + kUpper], part[kPhi], part[kUp + kLower]);
  context.scale(part[kUp + kUpper], beta, projection.row_range(lower_rank, part.slot_ranks[kUpper]),
                Mode::kSubtract);
}

void split_costalk(const Context& context, const TranslatedCostalk& whole, const Leaves& leaves,
                   const Injection& summands, int s, const Costalk& part) {
  const int killed = static_cast<int>(summands.degrees.size());
  const Matrix injection = context.blank(killed, whole.translated_rank());
  leaves.read(summands.requests, whole.phi, injection);
  context.reserve(part.word_count(context.ring.limbs()));
  part.open(context.ring.limbs());
  const std::vector<int> order = prune(context, whole, injection, summands.degrees);
  std::copy(order.begin(), order.end(), part.order());
  for (int i = 0; i < part.rank(); ++i) part.degrees()[i] = whole.degrees[order[i]];
  context.copy(part[kPhi], whole.phi);
  if (killed > 0) {
    context.pick_columns(part[kKilled], injection, part.order());
    context.scale(part[kKilled], context.integer(-1), part[kKilled]);
    watch_degrees(context, part[kKilled], summands.degrees.data(), part.degrees(), 0);
  }
  set_dots(context, part, include(context, whole, injection, part),
           context.roots.value(whole.sides[kLower], s));
  if (part.main()) part.pack(context.packing);  // The others wait for their braids.
}

}  // namespace

void watch_degrees(const Context& context, const View& map, const int* from, const int* to,
                   int shift) {
  for (int i = 0; i < map.rows; ++i) {
    const auto first =
        static_cast<int>(std::upper_bound(to, to + map.columns, from[i] + shift) - to);
    if (first < map.columns) context.watch(map.block(i, first, 1, map.columns - first));
  }
}

Splitting split(const Context& context, const Translation& product, bool main) {
  Leaves leaves(context, product.u, product.s);
  const std::vector<Injection> injections = request_summands(context, product, leaves);
  leaves.compute();
  std::vector<std::size_t> sites;
  std::vector<Costalk> costalks;
  for (std::size_t i = 0; i < injections.size(); ++i) {
    const TranslatedCostalk& whole = product.costalks[i];
    const std::vector<int>& degrees = injections[i].degrees;
    if (injections[i].leaves_room_in(whole)) {
      sites.push_back(i);
      costalks.emplace_back(whole, whole.translated_rank() - static_cast<int>(degrees.size()), main,
                            context.ring.limbs());
    } else {
      context.precision.expect(sorted(degrees) == sorted(whole.degrees),
                               "the summands are larger than the whole");
    }
  }
  Splitting splitting(product.s, product.u, std::move(costalks));
  context.for_each(sites.size(), product.work, [&](std::size_t k) {
    split_costalk(context, product.costalks[sites[k]], leaves, injections[sites[k]], product.s,
                  splitting.costalks()[k]);
  });
  return splitting;
}

}  // namespace pcanon
