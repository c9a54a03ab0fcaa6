// After steps of length k, the term v^(k - l(y) - 2j) b_y is kept as q^j b_y. No product lowers j,
// so only the powers up to that of v^d b_x matter. A step multiplies by the sum of the T_c over its
// representatives, where T_s = b_s - 1.
#include "forms/character.hpp"

#include "support/checked.hpp"

namespace pcanon {
namespace {

class Character {
 public:
  Character(const WGraph& graph, int side, Element x, int width, Slots& slots, Control& control)
      : graph_(graph),
        group_(graph.group()),
        side_(side),
        shift_(side * group_.rank()),
        x_(x),
        width_(width),
        slots_(slots),
        control_(control) {}

  SparseRows expand(const Expression& expression) {
    // A term that is not above floors[i] after i steps does not reach x.
    Elements floors(expression.size() + 1, x_);
    int to_come = 0;
    for (auto i = expression.size(); i-- > 0;) {
      floors[i] = group_.lower(floors[i + 1], expression[i]->block << shift_);
      to_come += expression[i]->length();
    }
    // While each block lies in the next, the product is the longest element of the last.
    std::size_t i = 0;
    Mask block = 0;
    for (; i < expression.size() && expression[i]->overlap == block; ++i)
      block = expression[i]->block, to_come -= expression[i]->length();
    SparseRows product(slots_, width_);
    if (const Element top = group_.raise(Cosets::kIdentity, block << shift_); survives(top))
      product.meet(top)[0] = 1;
    product.close();
    for (; i < expression.size(); ++i) {
      to_come -= expression[i]->length();
      product =
          multiply(std::move(product), *expression[i], group_.length(x_) - to_come, floors[i]);
    }
    return product;
  }

  std::int64_t peel(const SparseRows& product, const Results& results, Element w,
                    const Expansion& found) {
    SparseRows rest(slots_, width_);
    std::vector<Elements> by_length(group_.length(w) - group_.length(x_) + 1);
    for (std::size_t i = 0; i < product.elements().size(); ++i) {
      const Element y = product.elements()[i];
      std::copy_n(product.row(i), width_, rest.meet(y));
      by_length[group_.length(w) - group_.length(y)].push_back(y);
    }
    by_length.pop_back();
    for (const Elements& level : by_length)
      for (Element y : level) {
        const std::int64_t* multiplicity = rest.find(y);
        if (is_zero(multiplicity) || !group_.bruhat_below(x_, y)) continue;
        guarantee(*std::min_element(multiplicity, multiplicity + width_) >= 0,
                  "a summand of a Bott-Samelson object has a negative multiplicity");
        for (const auto& [z, degree, coefficient] : y == w ? found : results.lower(y))
          if (std::int64_t* row = rest.find(z))
            add(row, multiplicity, (group_.length(y) - group_.length(z) - degree) / 2,
                -coefficient);
      }
    const std::int64_t* row = rest.find(x_);
    rest.close();
    return row ? row[width_ - 1] : 0;
  }

 private:
  // The others span an ideal that b_x is not in.
  bool survives(Element y) const {
    return y >= 0 && contains(group_.side_descents(x_, !side_), group_.side_descents(y, !side_));
  }
  bool is_zero(const std::int64_t* f) const {
    return std::all_of(f, f + width_, [](std::int64_t c) { return c == 0; });
  }
  void add(std::int64_t* sum, const std::int64_t* f, int shift, std::int64_t factor) const {
    for (int j = shift; j < width_; ++j)
      sum[j] = checked_add(sum[j], checked_multiply(factor, f[j - shift]));
  }

  // The terms of f T_s that have at least this length.
  SparseRows times_generator(const SparseRows& f, int s, int least) {
    control_.poll();
    SparseRows product(slots_, width_);
    for (std::size_t i = 0; i < f.elements().size(); ++i) {
      const Element y = f.elements()[i];
      const std::int64_t* row = f.row(i);
      const int room = static_cast<int>(row + width_ -
                                        std::find_if(row, row + width_, [](auto c) { return c; }));
      const auto add_term = [&](Element z, int shift, std::int64_t factor) {
        if (shift < room && group_.length(z) >= least && survives(z))
          add(product.meet(z), row, shift, factor);
      };
      if (room == 0) continue;
      if (group_.descents(y) & bit(s + shift_)) {
        add_term(y, 1, 1);
        continue;
      }
      add_term(y, 0, -1);
      graph_.for_product(y, s + shift_, [&](Element z, std::int64_t mu) {
        add_term(z, (group_.length(y) + 1 - group_.length(z)) / 2, mu);
      });
    }
    product.close();
    return product;
  }

  SparseRows multiply(SparseRows f, const Step& step, int least, Element floor) {
    for (std::size_t i = 0; i < f.elements().size(); ++i)
      if (!is_zero(f.row(i)) && !group_.bruhat_below(floor, f.elements()[i]))
        std::fill_n(f.row(i), width_, 0);
    std::vector<SparseRows> products;
    products.push_back(std::move(f));
    for (const auto& [prefix, word] : step.representatives)
      if (!word.empty())
        products.push_back(times_generator(products[prefix], word.back(),
                                           least - step.length() + static_cast<int>(word.size())));
    // The terms that lack a descent of the block cancel.
    SparseRows sum(slots_, width_);
    for (const SparseRows& product : products)
      for (std::size_t i = 0; i < product.elements().size(); ++i)
        if (const Element y = product.elements()[i];
            group_.length(y) >= least && contains(group_.side_descents(y, side_), step.block))
          add(sum.meet(y), product.row(i), 0, 1);
    sum.close();
    return sum;
  }

  const WGraph& graph_;
  const Group& group_;
  const int side_, shift_;
  const Element x_;
  const int width_;
  Slots& slots_;
  Control& control_;
};

}  // namespace

std::int64_t unexplained(const WGraph& graph, const Results& results, const Reading& reading,
                         Element x, Element w, int d, const Expansion& found, Slots& slots,
                         Control& control) {
  const int gap = graph.group().length(w) - graph.group().length(x);
  Character character(graph, reading.side, x, (gap - d) / 2 + 1, slots, control);
  return character.peel(character.expand(reading.expression), results, w, found);
}

}  // namespace pcanon
