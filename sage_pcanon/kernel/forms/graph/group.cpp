#include "forms/graph/group.hpp"

#include <algorithm>
#include <array>

#include "coxeter/involutions.hpp"
#include "support/checked.hpp"

namespace pcanon {
namespace {

int count_sides(const Cosets& W) {
  if (W.rank() > Group::kLargestRank)
    throw std::invalid_argument("the algorithm \"forms\" takes ranks up to 32");
  for (int s = 0; s < W.rank(); ++s)
    if (W.in_parabolic(s)) return 1;
  return 2;
}

}  // namespace

Group::Group(const Cosets& cosets)
    : cosets_(cosets),
      rank_(cosets.rank()),
      sides_(count_sides(cosets)),
      stride_(sides_ * rank_),
      acting_(sides_ == 2 ? ~Mask{0} : bit(rank_) - 1),
      table_(stride_, Cosets::kUnmet),
      descents_{0},
      adjacent_(rank_) {
  const auto all = involutions(cosets);
  for (const auto& nodes : all) {
    const bool moves = nodes != all[0];
    if (sides_ == 2) symmetries_.push_back({nodes, true, moves, {Cosets::kIdentity}});
    if (moves) symmetries_.push_back({nodes, false, true, {Cosets::kIdentity}});
  }
  for (int s = 0; s < rank_; ++s)
    for (int t = 0; t < rank_; ++t)
      if (cosets.cartan()[s][t]) adjacent_[s].push_back(t);
  link(Cosets::kIdentity);
}

// They are the s that x^-1 sends to negative roots. In an infinite group a height may outgrow any
// word, which is checked.
Mask Group::left_descents(Element x) const {
  std::array<std::int64_t, kLargestRank> heights;
  std::fill_n(heights.begin(), rank_, 1);
  const auto reflect = [&](int s) {
    const std::int64_t height = -heights[s];
    for (int t : adjacent_[s])
      heights[t] = checked_add(heights[t], checked_multiply(cosets_.cartan()[s][t], height));
  };
  for (; x != Cosets::kIdentity; x = cosets_.prefix(x)) reflect(cosets_.last_letter(x));
  for (int s = 0; s < rank_ && cosets_.is_spherical(); ++s)
    if (cosets_.in_parabolic(s) && heights[s] > 0) reflect(s), s = -1;
  Mask found = 0;
  for (int s = 0; s < rank_; ++s)
    if (heights[s] < 0) found |= bit(s);
  return found;
}

// Each link down from x is the only one to write its way back, so threads do not meet.
void Group::link(Element x) {
  Mask found = 0, fixing = 0;
  for (int s = 0; s < rank_; ++s) {
    if (cosets_.is_descent(x, s)) found |= bit(s);
    if (cosets_.neighbour(x, s) != Cosets::kOutside) continue;
    table_[x * stride_ + s] = cosets_.is_spherical() ? x : Cosets::kOutside;
    fixing |= Mask{cosets_.is_spherical()} << s;
  }
  // With two right descents, each inversion of x is one of a shorter element.
  if (found & (found - 1) && !cosets_.is_spherical())
    for (int s : Members{found}) found |= side_descents(cosets_.neighbour(x, s), 1) << rank_;
  else
    found |= left_descents(x) << rank_;
  for (int g : Members{found & acting_}) {
    const Element prefix = cosets_.prefix(x);
    Element below = prefix;
    if (g < rank_)
      below = cosets_.neighbour(x, g);
    else if (descents_[prefix] & bit(g))
      below = cosets_.neighbour(times(prefix, g), cosets_.last_letter(x));
    table_[x * stride_ + g] = below;
    table_[below * stride_ + g] = x;
  }
  descents_[x] = found | fixing;
}

void Group::adopt(Elements elements, Control& control) {
  elements.erase(
      std::remove_if(elements.begin(), elements.end(), [&](Element x) { return has(x); }),
      elements.end());
  if (elements.empty()) return;
  const std::size_t count = cosets_.size();
  if (count > size()) {
    // A table that moves is held twice for a moment.
    const std::size_t fresh = count * stride_ > table_.capacity() ? count : count - size();
    const std::size_t each = (stride_ + symmetries_.size()) * sizeof(Element) + sizeof(Mask);
    if (fresh * each > 1 << 20) control.reserve(fresh * each);
    table_.resize(count * stride_, Cosets::kUnmet);
    for (Symmetry& symmetry : symmetries_) symmetry.images.resize(count, Cosets::kUnmet);
    descents_.resize(count);
  }
  const auto find_images = [&](Element x) {
    for (Symmetry& symmetry : symmetries_) {
      Element y = symmetry.images[cosets_.prefix(x)];
      if (y >= 0) y = times(y, symmetry.nodes[cosets_.last_letter(x)] + symmetry.inverts * rank_);
      if (y >= 0) symmetry.images[x] = y, symmetry.images[y] = x;
    }
  };
  // What was linked before a stop counts as adopted, and so must have its images too.
  const auto finish = [&] {
    for (Element x : elements)
      if (has(x)) find_images(x);
  };
  try {
    control.for_chunks(elements.size(), 512, [&](std::size_t i) { link(elements[i]); });
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

bool Group::bruhat_below(Element x, Element w) const {
  for (int gap = length(w) - length(x); gap > 0 && x != Cosets::kIdentity;) {
    // A descent that x lacks brings the lengths together soonest.
    const Mask down = lowering(w), lacking = down & ~lowering(x);
    const int g = lowest(lacking ? lacking : down);
    w = times(w, g);
    if (lacking)
      --gap;
    else
      x = times(x, g);
  }
  return x == w || x == Cosets::kIdentity;
}

}  // namespace pcanon
