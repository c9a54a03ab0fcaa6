// The p-canonical elements that are finished. Threads may publish different ones while others read.
#pragma once

#include <algorithm>

#include "coxeter/terms.hpp"

namespace pcanon {

class Results {
 public:
  Results() : lower_(1), known_{1} {}

  // No thread may use the results meanwhile.
  void make_room(std::size_t elements) {
    if (elements <= known_.size()) return;
    lower_.resize(elements);
    known_.resize(elements);
  }

  bool known(Element w) const {
    return std::size_t(w) < known_.size() && __atomic_load_n(&known_[w], __ATOMIC_ACQUIRE);
  }
  // The terms of ^p b_w - b_w in the canonical basis, by number and degree.
  const Expansion& lower(Element w) const { return lower_[w]; }
  std::int64_t coefficient(Element x, Element w, int degree) const {
    const Expansion& terms = lower_[w];
    const auto found = std::lower_bound(terms.begin(), terms.end(), Monomial{x, degree, 0}, before);
    return found != terms.end() && found->x == x && found->degree == degree ? found->coefficient
                                                                            : 0;
  }

  void publish(Element w, Expansion terms) {
    std::sort(terms.begin(), terms.end(), before);
    terms.shrink_to_fit();
    lower_[w] = std::move(terms);
    __atomic_store_n(&known_[w], 1, __ATOMIC_RELEASE);
  }

 private:
  static bool before(const Monomial& a, const Monomial& b) {
    return a.x != b.x ? a.x < b.x : a.degree < b.degree;
  }

  std::vector<Expansion> lower_;
  std::vector<char> known_;
};

}  // namespace pcanon
