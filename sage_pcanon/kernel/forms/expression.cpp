#include "forms/expression.hpp"

namespace pcanon {

const Step& Steps::get(Mask block, Mask overlap) const {
  std::lock_guard<std::mutex> lock(mutex_);
  if (const auto found = made_.find({block, overlap}); found != made_.end()) return found->second;

  std::vector<int> parabolic;
  for (int s : Members{overlap}) parabolic.push_back(s);
  Cosets cosets(cartan_, parabolic);
  Control unlimited;
  Step step{block, overlap, {{0, {}}}};
  Elements met{Cosets::kIdentity};
  for (std::size_t i = 0; i < met.size(); ++i)
    for (int s : Members{block})
      if (const Element c = cosets.times(met[i], s, unlimited);
          c > met[i] && cosets.last_letter(c) == s) {
        met.push_back(c);
        step.representatives.push_back({static_cast<int>(i), cosets.word(c)});
      }
  return made_.emplace(std::pair(block, overlap), std::move(step)).first->second;
}

}  // namespace pcanon
