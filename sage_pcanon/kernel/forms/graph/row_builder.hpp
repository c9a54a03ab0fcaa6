// One row of Kazhdan-Lusztig polynomials. For w = ug, and x with the descent g,
//
//   P_{x,w} = P_{xg,u} + q P_{x,u} - the sum of mu(z, u) q^((l(w) - l(z)) / 2) P_{x,z},
//
// over z with the descent g. Stored coefficients are below 2^31, so the first two terms, which
// bound the result, are below 2^32: sums may wrap, and are still exact.
#pragma once

#include "forms/graph/w_graph.hpp"

namespace pcanon {

class WGraph::RowBuilder {
 public:
  RowBuilder(WGraph& graph, Element w, Slots& slots, Control& control)
      : graph_(graph), group_(graph.group_), w_(w), slots_(slots), control_(control) {}

  // Calls visit(z) for u and for each z of the sum.
  template <class Visit>
  static void for_inputs(const WGraph& graph, Element w, int g, Visit&& visit) {
    const Element u = graph.group_.times(w, g);
    visit(u);
    for (const Edge& edge : graph.edges(u))
      if (graph.group_.descents(edge.z) & bit(g)) visit(edge.z);
  }
  static int cheapest_descent(const WGraph& graph, Element w);

  Entries build(int g);

 private:
  struct Candidate {
    Element x;
    int length;
    std::size_t start;  // of its sum
  };

  template <class Body>
  void for_each(std::size_t count, Body&& body);
  // Calls work(lookup), where lookup(x) is the id of P_{x,z}.
  template <class Work>
  void with_row(Element z, Work&& work);
  void add(const Candidate& candidate, PolynomialStore::Id f, int shift, std::uint32_t factor);
  void start_sums(Element u, int g);
  void subtract(const Edge& summand);
  Entries collect();

  WGraph& graph_;
  const Group& group_;
  const Element w_;
  Slots& slots_;
  Control& control_;
  std::vector<Candidate> candidates_;
  std::vector<std::uint32_t> sums_;
};

}  // namespace pcanon
