// The elements that one form meets, in a small table of their own, with the values of their roots.
//
// The simple roots of a parabolic subset have the value 0, and the others 1. The chambers are the
// elements that are minimal for that subset; a root of value 0 is a wall, which no path meets.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "coxeter/cosets.hpp"
#include "forms/leaves/field.hpp"
#include "forms/mask.hpp"

namespace pcanon {

// The prime divides a root that is no wall.
struct UnluckyPrime : std::runtime_error {
  UnluckyPrime() : std::runtime_error("a root vanishes modulo this prime") {}
};

using Chamber = std::int32_t;

class Chambers {
 public:
  static constexpr Chamber kStart = 0, kWall = -1;
  // Some table of the elements. Its product xs is Cosets::kOutside across a wall.
  struct Table {
    std::function<Element(Element, int)> times;
    std::function<Mask(Element)> descents;
  };

  // `cosets` gives the Cartan matrix only.
  Chambers(const Cosets& cosets, Table table, Mask parabolic, const Field& field);

  const Field& field() const { return field_; }
  int order(int s, int t) const { return cosets_.order(s, t); }
  int length(Chamber y) const { return lengths_[y]; }

  Chamber times(Chamber y, int s) {
    const Chamber ys = side(y, s).beyond;
    return ys == kUnseen ? cross(y, s) : ys;
  }
  Mask descents(Chamber y) const { return descents_[y]; }
  // The bottom of the coset of y.
  Chamber lower(Chamber y, Mask generators) {
    for (Mask down; (down = generators & descents(y));) y = times(y, lowest(down));
    return y;
  }

  // The value of y(alpha_s), and its inverse where that is no wall.
  Residue root(Chamber y, int s) { return side(y, s).root; }
  Residue inverse_root(Chamber y, int s) {
    Residue& inverse = side(y, s).inverse;
    return inverse ? inverse : inverse = invert(root(y, s));
  }
  Residue invert(Residue a);
  // The product of y(alpha) over the positive roots of a finite subgroup, for the bottom y of a
  // coset, or with `inverted` its inverse. It is 0 if one of them is a wall.
  Residue root_product(Chamber y, Mask generators, bool inverted = false);

 private:
  static constexpr Chamber kUnseen = -2;
  struct Side {
    Residue root, inverse;
    Chamber beyond;
  };

  Side& side(Chamber y, int s) { return sides_[std::size_t(y) * rank_ + s]; }
  Chamber cross(Chamber y, int s);

  const Cosets& cosets_;
  const Table table_;
  // Copies may serve other threads, and the table may grow.
  const std::shared_ptr<std::mutex> table_mutex_ = std::make_shared<std::mutex>();
  const Field field_;
  const int rank_;
  std::vector<Residue> negated_cartan_;
  std::vector<Side> sides_;
  Elements elements_{Cosets::kIdentity};
  std::vector<int> lengths_{0};
  std::vector<Mask> descents_{0};
  std::unordered_map<Element, Chamber> numbers_{{Cosets::kIdentity, kStart}};
  std::unordered_map<Residue, Residue> inverses_;
};

}  // namespace pcanon
