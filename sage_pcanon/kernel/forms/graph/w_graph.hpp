// The W-graph of a lower set in the Bruhat order, from its Kazhdan-Lusztig polynomials.
//
// Polynomials are in q: h_{x,w} = v^(l(w) - l(x)) P_{x,w}(v^-2). A row holds the extremal x, which
// have every descent of w, and elements that a symmetry exchanges share one row.
#pragma once

#include <string>
#include <string_view>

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
  struct Entry {
    Element x;
    PolynomialStore::Id polynomial;
  };
  using Entries = std::vector<Entry>;  // sorted by x
  using Rows = std::vector<std::pair<Element, Entries>>;

  explicit WGraph(const Group& group);

  const Group& group() const { return group_; }

  bool has(Element w) const { return std::size_t(w) < vertices_.size() && vertices_[w].row; }
  // Whether all that is strictly below w is in the graph.
  bool reaches(Element w) const;
  // Takes in adopted elements of one length, which it reaches.
  void extend(const Elements& elements, SlotStore& store, Control& control);
  // Frees the rows that are spent, given that all elements up to this length are in the graph.
  void drop_rows(int whole_length);
  std::int64_t rows_made() const { return rows_made_; }
  std::int64_t rows_made_again() const { return rows_made_again_; }

  // Those of the elements that have rows of their own. take_rows is then as extend.
  std::string dump_rows(const Elements& elements, Control& control) const;
  Rows read_rows(std::string_view bytes, Cosets& cosets, Control& control);
  void take_rows(Rows rows, Control& control);

  // The z < w with mu(z, w) != 0.
  const Edges& edges(Element w) const { return vertices_[w].edges; }
  // P_{x,w}(q), or a guess at it if the row was dropped. That too is 0 only if x is not below w.
  double estimate(Element x, Element w, double q) const;

  // Calls visit(z, mu) for the terms of b_y b_g, or of b_g b_y, where g is no descent of y.
  template <class Visit>
  void for_product(Element y, int g, Visit&& visit) const {
    if (const Element above = group_.times(y, g); above >= 0) visit(above, std::int64_t{1});
    for (const auto& [z, mu] : edges(y))
      if (group_.descents(z) & bit(g)) visit(z, std::int64_t{mu});
  }

 private:
  struct Row {
    Entries entries;  // none if it was dropped
    Entry lowest;
  };
  struct Vertex {
    std::shared_ptr<Row> row;
    const Symmetry* through = nullptr;  // if the row is that of this image
    Edges edges;
  };
  class RowBuilder;

  Elements extremal(Element w) const;
  void make_room(const Elements& elements, Control& control);
  void mark(Element w);
  Vertex vertex_of(Element w, Entries entries) const;
  double value(PolynomialStore::Id polynomial, double q) const;

  // These are in spent_rows.cpp.
  Element owner(Element w) const {
    return vertices_[w].through ? vertices_[w].through->images[w] : w;
  }
  bool is_dropped(Element w) const {
    return group_.length(w) <= dropped_length_ && vertices_[w].row->entries.empty();
  }
  void note_large(const Elements& owners);
  // Returns a descent for each element. The rows that it leads to are all there.
  std::vector<int> restore_inputs(const Elements& elements, SlotStore& store, Control& control);

  const Group& group_;
  Dominance dominance_;
  PolynomialStore polynomials_;
  std::vector<Vertex> vertices_;
  // For each generator, the vertices that have it as a descent, as bits.
  std::vector<std::vector<std::uint64_t>> with_descent_;
  Elements large_;  // whose rows are to be dropped in time
  int whole_length_ = 0, dropped_length_ = 0;
  std::int64_t rows_made_ = 0, rows_made_again_ = 0;
};

}  // namespace pcanon
