// For each descent g of w: ^p b_{wg} b_g in the canonical basis, less the summands found so far.
//
// All is self-dual, so only the degrees d >= 0 are kept. Those of b_x have the parity of
// l(w) - l(x), and degree d has the place d / 2.
#pragma once

#include "forms/graph/w_graph.hpp"
#include "forms/results.hpp"

namespace pcanon {

class Remainders {
 public:
  Remainders(const WGraph& graph, const Results& results, Element w, Mask descents, Slots& slots);

  // The x < w that occur, longest first. They must be settled in this order.
  Elements terms() const;
  int places() const { return places_; }
  int degree(Element x, int place) const {
    return 2 * place + (group_.length(w_) - group_.length(x)) % 2;
  }

  // ^p m^d_{x,w} is at most `least`, the least coefficient among the remainders. With one descent
  // only, the bound would have been `first`.
  struct Bound {
    std::int64_t first, least;
  };
  Bound upper_bound(Element x, int place);
  // What is not in ^p b_w is a summand ^p b_x, whose lower terms must fit in the remainder too.
  std::int64_t lower_bound(Element x, int place);
  // Given ^p m_{x,w}, takes out the summands ^p b_x.
  void settle(Element x, const std::vector<std::int64_t>& m);

  void close() { rows_.close(); }

 private:
  static int count_places(const Group& group, const Results& results, Element w, Mask descents);

  const Group& group_;
  const Results& results_;
  const Element w_;
  const int count_, places_;
  SparseRows rows_;  // by descent, and then by place
};

}  // namespace pcanon
