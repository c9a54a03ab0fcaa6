#include "model/braiding.hpp"

#include "arithmetic/elimination.hpp"
#include "model/splitting.hpp"

namespace pcanon {
namespace {

// numerator / p^exponent, at the element x. Only the sum over all paths is integral.
struct Fraction {
  Element x;
  Matrix numerator;
  int exponent;
};

// A map from one costalk of B_w to a localised object, by components.
class Components {
 public:
  explicit Components(const Context& context) : context_(&context) {}

  std::vector<Fraction>::iterator begin() { return terms_.begin(); }
  std::vector<Fraction>::iterator end() { return terms_.end(); }

  void add(Element x, Matrix numerator, int exponent) {
    for (Fraction& term : terms_) {
      if (term.x != x) continue;
      if (term.exponent < exponent) {
        std::swap(term.numerator, numerator);
        std::swap(term.exponent, exponent);
      }
      const Matrix power = context_->blank(1, 1);
      context_->ring.set_power(power, term.exponent - exponent);
      return context_->scale(term.numerator, power, numerator, Mode::kAdd);
    }
    terms_.push_back({x, std::move(numerator), exponent});
  }

  // Adds the fraction over the root x(alpha_s).
  void add_over_root(Element x, int s, Matrix numerator, int exponent) {
    const Divisor root = context_->roots.divisor(x, s);
    context_->scale(numerator, root.inverse, numerator);
    add(x, std::move(numerator), exponent + root.valuation);
  }

 private:
  const Context* context_;
  std::vector<Fraction> terms_;
};

// Along the inclusion B_y -> B_yr B_r, summed over the paths that reach each x.
Components include(const Context& context, const Splitting& splitting, Components maps) {
  Components pairs(context), slots(context);
  for (auto& [z, map, exponent] : maps)
    if (const Costalk* costalk = splitting.at(z)) {
      if (!costalk->main())
        map = context.product(map, context.read(*costalk, kFromMain + side_of(*costalk, z)));
      pairs.add(costalk->upper(), std::move(map), exponent);
    }
  for (const auto& [z, map, exponent] : pairs) {
    const Costalk& costalk = *splitting.at(z);
    for (int side : {kLower, kUpper})
      if (costalk.slot_ranks[side])
        slots.add_over_root(costalk.sides[side], splitting.letter(),
                            context.product(map, context.read(costalk, kDown + side)), exponent);
  }
  return slots;
}

// Along the projection B_yr B_r -> B_y to the wanted z, each step weighted by 1 / z(alpha_r).
Components project(const Context& context, const Splitting& splitting, Components slots,
                   const Elements& wanted, bool to_main) {
  const auto is_wanted = [&](Element z) { return std::count(wanted.begin(), wanted.end(), z) > 0; };
  Components pairs(context), maps(context);
  for (const auto& [x, map, exponent] : slots)
    if (const Costalk* costalk = splitting.at(x))
      if (is_wanted(costalk->sides[kLower]) || is_wanted(costalk->upper()))
        pairs.add(costalk->upper(),
                  context.product(map, context.read(*costalk, kUp + side_of(*costalk, x))),
                  exponent);
  for (const auto& [z, map, exponent] : pairs) {
    const Costalk& costalk = *splitting.at(z);
    for (int side : {kLower, kUpper})
      if (is_wanted(costalk.sides[side]))
        maps.add_over_root(costalk.sides[side], splitting.letter(),
                           to_main && !costalk.main()
                               ? context.product(map, context.read(costalk, kToMain + side))
                               : context.clone(map),
                           exponent);
  }
  return maps;
}

// The splittings from B_w down to the shortest element of its coset for <s, t>.
std::vector<const Splitting*> chain(const Context& context, const Splitting& top, int other) {
  const int s = top.letter();
  std::vector<const Splitting*> steps{&top};
  for (int k = 1; k < context.cosets.order(s, other); ++k)
    steps.push_back(&context.object(steps.back()->parent()).by(k % 2 ? other : s));
  return steps;
}

// Multiplies by z(pi), the product of the positive roots of <s, t>, and clears the denominator.
void weigh(const Context& context, Fraction& map, int s, int t) {
  const Matrix weight = context.integer(1);
  Element z = map.x;
  for (int k = context.cosets.order(s, t); k > 0; --k, std::swap(s, t)) {
    const int valuation = context.roots.divisor(z, s).valuation;
    context.precision.lose(valuation);
    context.scale(weight, context.roots.unit(z, s), weight);
    map.exponent -= valuation;
    z = context.cosets.neighbour(z, s);
  }
  if (map.exponent < 0) {
    const Matrix power = context.blank(1, 1);
    context.ring.set_power(power, -map.exponent);
    context.scale(weight, power, weight);
  }
  context.shift(map.numerator, std::max(map.exponent, 0));
  context.scale(map.numerator, weight, map.numerator);
}

void braid_costalk(const Context& context, const Costalk& costalk,
                   const std::vector<const Splitting*>& down,
                   const std::vector<const Splitting*>& up) {
  std::vector<Elements> wanted{{costalk.sides[kLower], costalk.upper()}};
  for (std::size_t k = 0; k + 1 < up.size(); ++k) {
    Elements reach = wanted[k];
    for (Element z : wanted[k]) reach.push_back(context.cosets.neighbour(z, up[k]->letter()));
    wanted.push_back(std::move(reach));
  }

  Components maps(context);
  maps.add(costalk.upper(), context.identity(costalk.rank()), 0);
  for (const Splitting* step : down) maps = include(context, *step, std::move(maps));
  for (std::size_t k = up.size(); k-- > 0;)
    maps = project(context, *up[k], std::move(maps), wanted[k], k > 0);

  context.precision.expect(maps.end() - maps.begin() == 2, "a braid map is not invertible");
  for (Fraction& map : maps) {
    weigh(context, map, down[0]->letter(), up[0]->letter());
    const Costalk& other = *up[0]->at(map.x);
    const int side = side_of(other, map.x), shift = side - side_of(costalk, map.x);
    const View from_main = other[kFromMain + side], to_main = other[kToMain + side];
    context.copy(from_main, map.numerator);
    watch_degrees(context, from_main, costalk.degrees(), other.degrees(), shift);
    context.copy(to_main, solve(context, from_main, context.identity(other.rank())));
  }
}

}  // namespace

void braid(const Context& context, const Splitting& main, const Splitting& other, double work) {
  const auto down = chain(context, main, other.letter()), up = chain(context, other, main.letter());
  context.for_each(main.costalks().size(), work,
                   [&](std::size_t i) { braid_costalk(context, main.costalks()[i], down, up); });
  context.for_each(other.costalks().size(), work,
                   [&](std::size_t i) { other.costalks()[i].pack(context.packing); });
}

}  // namespace pcanon
