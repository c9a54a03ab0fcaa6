#include "model/indecomposable.hpp"

namespace pcanon {

Splitting::Splitting(int s, Element u, std::vector<Costalk> costalks)
    : letter_(s), parent_(u), costalks_(std::move(costalks)) {
  costalks_.shrink_to_fit();
  while (std::size_t{1} << (64 - shift_) < 3 * costalks_.size()) --shift_;
  table_.resize(std::size_t{1} << (64 - shift_));
  for (const Costalk& costalk : costalks_)
    for (Element x : costalk.sides) {
      std::size_t i = hash(x);
      while (table_[i].x >= 0) i = (i + 1) & (table_.size() - 1);
      table_[i] = {x, index_of(costalk)};
    }
}

std::int64_t Splitting::bytes() const {
  std::size_t total = table_.size() * sizeof(Entry);
  for (const Costalk& costalk : costalks_)
    total += sizeof(Costalk) + (costalk.word_count() + kPadding) * sizeof(Limb);
  return static_cast<std::int64_t>(total);
}

const Splitting& Indecomposable::by(int s) const {
  for (const Splitting& splitting : splittings)
    if (splitting.letter() == s) return splitting;
  throw Inconsistent("an object lacks the splitting for one of its descents");
}

const Indecomposable& Context::object(Element w) const {
  if (std::size_t(w) >= objects.size() || !objects[w])
    throw std::invalid_argument("the matrices of a shorter element are needed, and are not there");
  return *objects[w];
}

}  // namespace pcanon
