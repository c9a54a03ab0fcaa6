#include "forms/leaves/chambers.hpp"

namespace pcanon {

Chambers::Chambers(const Cosets& cosets, Table table, Mask parabolic, const Field& field)
    : cosets_(cosets), table_(std::move(table)), field_(field), rank_(cosets.rank()) {
  for (int s = 0; s < rank_; ++s) {
    sides_.push_back({parabolic & bit(s) ? 0 : field.one(), 0, kUnseen});
    for (std::int64_t entry : cosets.cartan()[s])
      negated_cartan_.push_back(field.negate(field.from(entry)));
  }
}

Chamber Chambers::cross(Chamber y, int s) {
  std::lock_guard lock(*table_mutex_);
  const Element ys = table_.times(elements_[y], s);
  if (ys == Cosets::kOutside) return side(y, s).beyond = kWall;
  guarantee(ys >= 0, "a form has left its Bruhat interval");
  const auto [known, fresh] = numbers_.try_emplace(ys, static_cast<Chamber>(elements_.size()));
  if (fresh) {
    elements_.push_back(ys);
    lengths_.push_back(length(y) + (descents(y) & bit(s) ? -1 : 1));
    descents_.push_back(table_.descents(ys));
    for (int t = 0; t < rank_; ++t) {
      const Residue change = field_.multiply(negated_cartan_[s * rank_ + t], root(y, s));
      sides_.push_back({field_.add(root(y, t), change), 0, kUnseen});
    }
  }
  if (!root(y, s)) throw UnluckyPrime();
  side(known->second, s).beyond = y;
  return side(y, s).beyond = known->second;
}

Residue Chambers::invert(Residue a) {
  if (!a) throw UnluckyPrime();
  const auto [known, fresh] = inverses_.try_emplace(a);
  return fresh ? known->second = field_.invert(a) : known->second;
}

// The way up to the top of the coset crosses each of the roots once.
Residue Chambers::root_product(Chamber y, Mask generators, bool inverted) {
  Residue product = field_.one();
  for (Mask up; (up = generators & ~descents(y));) {
    const int s = lowest(up);
    if (times(y, s) == kWall) return 0;
    product = field_.multiply(product, inverted ? inverse_root(y, s) : root(y, s));
    y = times(y, s);
  }
  return product;
}

}  // namespace pcanon
