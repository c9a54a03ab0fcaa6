#include "forms/local/pair_solver.hpp"

#include <algorithm>
#include <cmath>

#include "support/checked.hpp"

namespace pcanon {
namespace {

constexpr std::size_t kPatience = 32, kWidest = 64;
// A form of this cost takes about as long as one greedy search.
constexpr double kCheap = 400;

}  // namespace

PairSolver::PairSolver(const Cosets& orders, const Steps& steps, std::uint32_t p,
                       const Allowed& allowed)
    : orders_(orders),
      steps_(steps),
      p_(p),
      group_(orders.cartan(), 0),
      reduction_(group_, orders, p, allowed) {}

std::size_t PairSolver::memory() const {
  std::size_t elements = group_.size();
  for (const auto& [parabolic, table] : quotients_) elements += table.size();
  return elements * (12 * orders_.rank() + 40) + of_pair_.size() * 48 + problems_.size() * 400;
}

// B_x survives the quotient by the generators that are not its left descents.
SparseCosets& PairSolver::quotient(Element x) {
  const Mask parabolic = ~group_.descents(group_.inverse(x));
  return quotients_.try_emplace(parabolic, orders_.cartan(), parabolic).first->second;
}

// A known problem serves only if its gap is no greater, so that the recursion ends.
PairSolver::Problem& PairSolver::problem(Pair pair, Control& control) {
  Problem* found = nullptr;
  const auto recognises = [&](Pair other, int least) {
    const auto known = of_pair_.find(other.key());
    if (known != of_pair_.end() && reduction_.gap(known->second->pair) <= least)
      found = known->second;
    return found != nullptr;
  };
  const Reduction::Orbit orbit = reduction_.explore(pair, kPatience, recognises, control);
  if (orbit.end == orbit.kVanishes) found = &vanishing_;
  if (!found) found = &problems_.emplace_back(Problem{orbit.pairs[0]});
  for (Pair other : orbit.pairs) of_pair_[other.key()] = found;
  return *found;
}

void PairSolver::try_pair(Problem& problem, Pair pair, std::size_t width, Control& control) {
  for (const Pair read : {pair, reduction_.inverse(pair)}) {
    if (problem.resolution->cost < kCheap / 8) return;
    SparseCosets& table = quotient(read.x);
    const Element x = table.element(group_.word(read.x)), w = table.element(group_.word(read.w));
    if (Resolution found = find_resolution(table, steps_, x, w, width, false, control);
        found.cost < problem.resolution->cost)
      problem.pair = read, problem.resolution = std::move(found);
  }
}

// More of the orbit, and a wider beam, are worth their time only for a large form.
void PairSolver::resolve(Problem& problem, Control& control) {
  if (problem.resolution) return;
  problem.resolution = {{}, 0, HUGE_VAL};
  try_pair(problem, problem.pair, 1, control);
  for (std::size_t effort = 2; effort <= kWidest && problem.resolution->cost > kCheap * effort;
       effort *= 2) {
    const Problem* solved = nullptr;
    const auto recognises = [&](Pair other, int least) {
      const auto known = of_pair_.find(other.key());
      if (known != of_pair_.end() && known->second != &problem && known->second->resolution &&
          reduction_.gap(known->second->pair) <= least)
        solved = known->second;
      return solved != nullptr;
    };
    const Reduction::Orbit orbit =
        reduction_.explore(problem.pair, 2 * kPatience * effort, recognises, control);
    if (orbit.end != orbit.kOpen) return void(problem = solved ? *solved : vanishing_);
    std::size_t ties = 0;
    while (ties < orbit.pairs.size() &&
           reduction_.gap(orbit.pairs[ties]) == reduction_.gap(orbit.pairs[0]))
      ++ties;
    for (std::size_t k = 0, tried = std::min(ties, effort); k < tried; ++k)
      try_pair(problem, orbit.pairs[k * ties / tried], 2, control);
    try_pair(problem, problem.pair, 2 * effort, control);
    for (Pair other : orbit.pairs)
      if (reduction_.gap(other) >= reduction_.gap(problem.pair))
        of_pair_.try_emplace(other.key(), &problem);
  }
}

Pairing PairSolver::pairing(const Expression& expression, Element x, int d, Control& control) {
  ++forms;
  SparseCosets& table = quotient(x);
  const auto times = [&](Element y, int s) {
    return table.walls(y) & bit(s) ? Cosets::kOutside : table.times(y, s);
  };
  const auto descents = [&](Element y) { return table.descents(y); };
  const Field field(kModulus);
  Chambers chambers(orders_, {times, descents}, table.walls(Cosets::kIdentity), field);
  const Word word = spell_along(group_, expression, x);
  return Pairing(light_leaves(chambers, expression, word, d, control), d, field, control);
}

std::int64_t PairSolver::multiplicity(const Problem& problem, Summand& summand, int d,
                                      Control& control) {
  const auto [known, fresh] = summand.multiplicities.try_emplace(d);
  if (!fresh) return known->second;
  const Pairing form = pairing(problem.resolution->expression, summand.y, d, control);
  Echelon echelon(p_);
  form.for_small_rows(control, [&](std::vector<std::int64_t> row) {
    echelon.add_row(row);
    return echelon.rank() < form.columns();
  });
  return known->second = echelon.rank();
}

// Only those whose descents x has can have a term at x.
std::vector<PairSolver::Summand> PairSolver::summands(const Problem& problem, Control& control) {
  const Element x = problem.pair.x;
  SparseCosets& table = quotient(x);
  std::vector<Summand> found;
  for (const auto& [y, degree] : possible_summands(table, steps_, problem.resolution->expression,
                                                   table.element(group_.word(x)), control))
    if (contains(group_.descents(x), table.descents(y)))
      found.push_back({group_.element(table.word(y)), degree, {}});
  return found;
}

std::int64_t PairSolver::solve(Problem& problem, int d, Control& control) {
  resolve(problem, control);
  if (d > problem.resolution->degree) return 0;
  if (const auto known = problem.coefficients.find(d); known != problem.coefficients.end())
    return known->second;
  const auto [x, w] = problem.pair;
  std::int64_t rest = 0;
  {
    const Pairing form = pairing(problem.resolution->expression, x, d, control);
    WideEchelon rational;
    Echelon modular(p_);
    IntegerMatrix kept;
    form.for_small_rows(control, [&](std::vector<std::int64_t> row) {
      rational.add_row(row);
      p_ ? modular.add_row(row) : kept.push_back(std::move(row));
      return true;
    });
    if (p_)
      rest = static_cast<std::int64_t>(rational.rank()) - static_cast<std::int64_t>(modular.rank());
    else if (rational.rank())
      surveyed.emplace_back(std::move(kept), rational.rank());
  }
  if (rest > 0 && !problem.summands) problem.summands = summands(problem, control);
  for (std::size_t i = 0; rest > 0 && i < problem.summands->size(); ++i) {
    Summand& summand = (*problem.summands)[i];
    Problem& inner = this->problem({x, summand.y}, control);
    if (&inner == &vanishing_) continue;
    for (int shift = -summand.degree; shift <= summand.degree; shift += 2) {
      // Either factor may be 0, so the cheaper goes first.
      const auto count = [&] { return multiplicity(problem, summand, std::abs(shift), control); };
      if (!inner.resolution && reduction_.gap({summand.y, w}) < reduction_.gap(inner.pair) &&
          count() == 0)
        continue;
      if (const std::int64_t term = solve(inner, std::abs(d - shift), control))
        rest = checked_add(rest, checked_multiply(-term, count()));
    }
  }
  guarantee(rest >= 0, "the summands of an object account for more than its form has lost");
  return problem.coefficients[d] = rest;
}

std::int64_t PairSolver::coefficient(Pair pair, int d, Control& control) {
  if (pair.x == pair.w) return d == 0;
  if ((reduction_.gap(pair) - d) % 2) return 0;
  return solve(problem(pair, control), std::abs(d), control);
}

std::pair<int, double> PairSolver::outline(Pair pair, Control& control) {
  if (pair.x == pair.w) return {0, 0};
  Problem& found = problem(pair, control);
  resolve(found, control);
  return {found.resolution->degree, found.resolution->cost};
}

Word PairSolver::cheap_word(Pair pair, Control& control) {
  Word word;
  for (const Step* step :
       find_resolution(group_, steps_, pair.x, pair.w, kWidest, true, control).expression)
    word.push_back(lowest(step->block));
  return word;
}

}  // namespace pcanon
