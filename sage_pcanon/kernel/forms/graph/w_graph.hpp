// The W-graph of a lower set in the Bruhat order, from its Kazhdan-Lusztig polynomials.
//
// Polynomials are in q: h_{x,w} = v^(l(w) - l(x)) P_{x,w}(v^-2). A row holds the extremal x, which
// have every descent of w, and elements that a symmetry exchanges share one row.
#pragma once

#include "forms/graph/dominance.hpp"
#include "forms/graph/group.hpp"
#include "forms/graph/polynomials.hpp"
#include "forms/slots.hpp"

namespace pcanon {

class WGraph {
 public:
  struct Edge {
    Element z;
    std::uint32_t mu;
  };
  using Edges = std::vector<Edge>;

  explicit WGraph(const Group& group);

  const Group& group() const { return group_; }

  bool has(Element w) const { return std::size_t(w) < vertices_.size() && vertices_[w].row; }
  // Whether all that is strictly below w is in the graph.
  bool reaches(Element w) const;
  // Takes in adopted elements of one length, which it reaches.
  void extend(const Elements& elements, SlotStore& store, Control& control);

  // The z < w with mu(z, w) != 0.
  const Edges& edges(Element w) const { return vertices_[w].edges; }
  // P_{x,w}(q)
  double evaluate(Element x, Element w, double q) const;

  // Calls visit(z, mu) for the terms of b_y b_g, or of b_g b_y, where g is no descent of y.
  template <class Visit>
  void for_product(Element y, int g, Visit&& visit) const {
    if (const Element above = group_.times(y, g); above >= 0) visit(above, std::int64_t{1});
    for (const auto& [z, mu] : edges(y))
      if (group_.descents(z) & bit(g)) visit(z, std::int64_t{mu});
  }

 private:
  struct Entry {
    Element x;
    PolynomialStore::Id polynomial;
  };
  using Row = std::vector<Entry>;  // sorted by x
  struct Vertex {
    std::shared_ptr<const Row> row;
    const Symmetry* through = nullptr;  // if the row is that of this image
    Edges edges;
  };
  class RowBuilder;

  Elements extremal(Element w) const;
  void mark(Element w);

  const Group& group_;
  Dominance dominance_;
  PolynomialStore polynomials_;
  std::vector<Vertex> vertices_;
  // For each generator, the vertices that have it as a descent, as bits.
  std::vector<std::vector<std::uint64_t>> with_descent_;
};

}  // namespace pcanon
