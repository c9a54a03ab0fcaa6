#include "model/indecomposable.hpp"

#include <utility>

namespace pcanon {

Splitting::Splitting(int s, Element u, std::vector<Costalk> costalks)
    : letter_(s), parent_(u), costalks_(std::move(costalks)) {
  costalks_.shrink_to_fit();
  std::size_t count = kPadding;
  for (const Costalk& costalk : costalks_) count += costalk.near_count();
  words_.resize(count);
  Limb* free = words_.data();
  for (Costalk& costalk : costalks_)
    costalk.words_ = std::exchange(free, free + costalk.near_count());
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
  std::size_t total = table_.size() * sizeof(Entry) + costalks_.size() * sizeof(Costalk) +
                      words_.size() * sizeof(Limb);
  for (const Costalk& costalk : costalks_) {
    total += costalk.overhead();
    for (int part = 0; costalk.is_large() && part < costalk.parts(); ++part)
      total += costalk.packed(part).size();
  }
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
