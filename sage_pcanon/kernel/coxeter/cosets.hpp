// The minimal representatives of W_I \ W, numbered as they are met.
//
// The table is closed downwards in the weak order, so an element has a larger number than its
// prefixes. It is built from the dihedral relations alone: no root is computed, and none can
// overflow. Const methods may be called from many threads, while nothing makes the table grow.
#pragma once

#include <cstdint>
#include <vector>

#include "support/control.hpp"

namespace pcanon {

using Element = std::int32_t;
using Elements = std::vector<Element>;
using Word = std::vector<int>;
using CartanMatrix = std::vector<std::vector<std::int64_t>>;

class Cosets {
 public:
  static constexpr Element kIdentity = 0;
  static constexpr Element kOutside = -1;  // xs is not minimal in its coset
  static constexpr Element kUnmet = -2;    // xs > x is minimal, and has no number yet
  static constexpr int kInfinite = 0;      // as the order of st

  // The cosets index an antispherical module, or the spherical module of a finite W_I.
  Cosets(CartanMatrix cartan, const std::vector<int>& parabolic, bool spherical = false);

  int rank() const { return rank_; }
  bool is_spherical() const { return spherical_; }
  const CartanMatrix& cartan() const { return cartan_; }
  int order(int s, int t) const { return orders_[s * rank_ + t]; }
  Element size() const { return static_cast<Element>(lengths_.size()); }

  int length(Element x) const { return lengths_[x]; }
  // xs, kOutside or kUnmet.
  Element neighbour(Element x, int s) const { return table_[std::size_t(x) * rank_ + s]; }
  bool is_descent(Element x, int s) const {
    return static_cast<std::uint32_t>(neighbour(x, s)) < static_cast<std::uint32_t>(x);
  }
  bool in_parabolic(int s) const { return neighbour(kIdentity, s) == kOutside; }
  // Whether b_s acts on the canonical element of x by v + 1/v.
  bool absorbs(Element x, int s) const {
    return is_descent(x, s) || (spherical_ && neighbour(x, s) == kOutside);
  }
  std::vector<int> descents(Element x) const;
  bool has_descents(Element x, const std::vector<int>& generators) const {
    for (int s : generators)
      if (!is_descent(x, s)) return false;
    return true;
  }

  // The normal form is the lexicographically first reduced word. Its prefixes are normal too.
  Word word(Element x) const;
  int last_letter(Element x) const { return last_letters_[x]; }
  Element prefix(Element x) const { return neighbour(x, last_letter(x)); }
  // The order by length and then by word, which does not depend on the numbers.
  bool precedes(Element x, Element y) const;

  // These make the table grow. times gives xs or kOutside.
  Element times(Element x, int s, Control& control) {
    const Element xs = neighbour(x, s);
    return xs == kUnmet ? meet(x, s, control) : xs;
  }
  Element element(const Word& word, Control& control);
  const Elements& of_length(int length, Control& control);
  // All below one of the tops in the Bruhat order, shortest first.
  Elements interval(const Elements& tops, Control& control);

  // Throw std::invalid_argument for what a caller made up.
  void check_element(Element x) const;
  void check_generator(int s) const;

 private:
  // x = bottom * (an alternating word of `steps` letters); `next` would lengthen it on the left.
  struct Tail {
    Element bottom;
    int steps, next;
  };
  Tail tail(Element x, int last, int other) const;
  Element meet(Element x, int s, Control& control);
  void append(const Elements& row, Control& control);

  CartanMatrix cartan_;
  int rank_;
  bool spherical_;
  std::vector<int> orders_;
  Elements table_;
  std::vector<int> lengths_, last_letters_;
  std::vector<Elements> levels_;
};

}  // namespace pcanon
