// Steps are taken off the end of w, in a beam search. The cost of an expression counts its paths
// to x, each weighted by its degree. What the steps still to be chosen will add is estimated by
// Kazhdan-Lusztig polynomials, which count the paths of the smallest expression there could be.
#include "forms/search.hpp"

#include <algorithm>
#include <cmath>

namespace pcanon {
namespace {

// Paths are counted with this value of v. Above 1, it is found to give the fastest forms.
constexpr double kValueOfV = 1.2;
// A form of this cost takes about as long as one greedy search.
constexpr double kCheap = 500;
constexpr std::size_t kWidest = 64;
// A wider beam is shared among the threads.
constexpr std::size_t kWidestAlone = 4;

// The last steps of an expression, and the paths through them that can start below the rest.
struct Tail {
  Expression steps;  // from the end
  Element rest;
  std::vector<std::pair<Element, double>> paths;  // by the top of their coset
  double cost;
};

class Search {
 public:
  Search(const WGraph& graph, const Steps& steps, Element x, int side, bool plain)
      : graph_(graph),
        group_(graph.group()),
        steps_(steps),
        x_(x),
        side_(side),
        shift_(side * group_.rank()),
        plain_(plain) {}

  Reading run(Element w, std::size_t width, Control& control) const {
    Reading best{{}, side_, HUGE_VAL};
    for (std::vector<Tail> beam{{{}, w, {{x_, 1.0}}, 0}}; !beam.empty();) {
      std::vector<std::vector<Tail>> branches(beam.size());
      control.for_chunks(beam.size(), width > kWidestAlone ? 1 : width, [&](std::size_t i) {
        if (beam[i].rest != Cosets::kIdentity) branch(beam[i], branches[i]);
      });
      std::vector<Tail> longer;
      for (std::size_t i = 0; i < beam.size(); ++i) {
        std::move(branches[i].begin(), branches[i].end(), std::back_inserter(longer));
        if (const Tail& tail = beam[i]; tail.rest == Cosets::kIdentity && tail.cost < best.cost)
          best = {{tail.steps.rbegin(), tail.steps.rend()}, side_, tail.cost};
      }
      std::stable_sort(longer.begin(), longer.end(),
                       [](const Tail& a, const Tail& b) { return a.cost < b.cost; });
      beam.clear();
      for (Tail& tail : longer)
        if (beam.size() < width && tail.cost < best.cost &&
            std::none_of(
                beam.begin(), beam.end(), [&](const Tail& t) { return t.rest == tail.rest; }))
          beam.push_back(std::move(tail));
    }
    return best;
  }

 private:
  using Paths = std::vector<std::pair<Element, double>>;

  static double power(int degree) {
    static const auto table = [] {
      std::vector<double> powers;
      for (int k = -128; k <= 128; ++k) powers.push_back(std::pow(kValueOfV, k));
      return powers;
    }();
    return table[std::clamp(degree, -128, 128) + 128];
  }

  void branch(const Tail& tail, std::vector<Tail>& longer) const {
    const Mask descents = group_.side_descents(tail.rest, side_);
    const Paths common = plain_ ? Paths() : gather(tail.paths, descents);
    for (int s : Members{descents})
      longer.push_back(plain_ ? split(tail, gather(tail.paths, bit(s)), steps_.get(bit(s), 0))
                              : split(tail, common, steps_.get(descents, descents & ~bit(s))));
  }

  // Only cosets whose descents on the other side are among those of x survive the quotient.
  Paths gather(const Paths& paths, Mask block) const {
    Paths tops;
    for (const auto& [y, count] : paths)
      if (const Element top = group_.raise(y, block << shift_);
          top >= 0 && contains(group_.side_descents(x_, !side_), group_.side_descents(top, !side_)))
        tops.emplace_back(top, count * power(group_.length(top) - group_.length(y)));
    std::sort(tops.begin(), tops.end());
    std::size_t kept = 0;
    for (const auto& [top, count] : tops)
      if (kept && tops[kept - 1].first == top)
        tops[kept - 1].second += count;
      else
        tops[kept++] = {top, count};
    tops.resize(kept);
    return tops;
  }

  Element down(Element y, const Word& reversed) const {
    for (auto s = reversed.rbegin(); s != reversed.rend(); ++s) y = group_.times(y, *s + shift_);
    return y;
  }

  Tail split(const Tail& tail, const Paths& tops, const Step& step) const {
    Tail longer{tail.steps, down(tail.rest, step.representatives.back().word), {}, 0};
    longer.steps.push_back(&step);
    const int length = group_.length(longer.rest);
    for (const auto& [top, count] : tops)
      for (const auto& [prefix, word] : step.representatives) {
        const int drop = static_cast<int>(word.size()), gap = length - group_.length(top) + drop;
        if (gap < 0) continue;
        const Element y = down(top, word);
        double estimate = graph_.estimate(y, longer.rest, power(-2));
        // An antispherical polynomial may vanish inside the interval.
        if (estimate == 0 && (group_.sides() == 2 || !group_.bruhat_below(y, longer.rest)))
          continue;
        longer.paths.emplace_back(y, count * power(drop - step.length()));
        longer.cost += longer.paths.back().second * power(gap) * std::max(estimate, 1.0);
      }
    return longer;
  }

  const WGraph& graph_;
  const Group& group_;
  const Steps& steps_;
  const Element x_;
  const int side_, shift_;
  const bool plain_;
};

}  // namespace

Reading find_reading(const WGraph& graph, const Steps& steps, Element x, Element w, bool plain,
                     Control& control) {
  Reading best{{}, 0, HUGE_VAL};
  // A wider beam is worth its time only for a large form.
  for (std::size_t width = 1; width == 1 || (width <= kWidest && best.cost > kCheap * width);
       width *= 4) {
    Reading found[] = {best, best};
    const std::size_t sides = graph.group().sides();
    control.for_chunks(sides, width > 1 ? 1 : sides, [&](std::size_t side) {
      if (width > 1 || found[0].cost > kCheap / 8)
        found[side] = Search(graph, steps, x, static_cast<int>(side), plain).run(w, width, control);
    });
    for (Reading& reading : found)
      if (reading.cost < best.cost) best = std::move(reading);
  }
  return best;
}

}  // namespace pcanon
