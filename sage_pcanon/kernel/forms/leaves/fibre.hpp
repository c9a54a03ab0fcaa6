// The subexpressions of an expression that end at x, as the paths of a graph.
//
// A node of level i is a coset of the i-th block, named by its bottom; level 0 is the identity.
// An edge leads down through a coset of the step's overlap. A light leaf follows one path, and its
// localisation has a coefficient on each.
#pragma once

#include "forms/expression.hpp"
#include "forms/leaves/chambers.hpp"

namespace pcanon {

class Fibre {
 public:
  struct Node;
  struct Edge {
    Node* below;
    Chamber through;       // bottom * b, the bottom of its coset of the overlap
    const Word* reversed;  // the word of b, from its end
    int degree;
    Residue weight;        // its factor in the diagonal of the form
    std::uint64_t offset;  // added to the number of a path that takes it
  };
  struct Node {
    Chamber bottom;
    bool in_interval = false;
    Residue roots = 0;        // Chambers::root_product of its block
    std::vector<Edge> edges;  // those that lead to the identity
    int least_degree = 0, greatest_degree = 0;
    std::uint64_t paths_from_top = 0;
  };

  Fibre(Chambers& chambers, const Expression& expression, Chamber x, Control& control);

  int levels() const { return static_cast<int>(expression_.size()); }
  Mask block(int level) const { return level ? expression_[level - 1]->block : 0; }
  // The way in from x, as an edge of no step. It has no node if there is no path.
  const Edge& entry() const { return entry_; }
  // The edge from this level through the coset of y, if there is one. The chambers may be a copy.
  const Edge* edge_through(Chambers& chambers, int level, Chamber y) const;

 private:
  Node* visit(int level, Chamber bottom);
  Edge edge_to(int level, Chamber through, Mask overlap);
  void number_paths();

  Chambers& chambers_;
  const Expression& expression_;
  Control& control_;
  std::vector<int> lengths_;  // of the expression, up to each level
  std::vector<std::unordered_map<Chamber, Node>> nodes_;
  std::vector<std::unordered_map<Chamber, const Edge*>> edges_;
  Edge entry_;
};

}  // namespace pcanon
