#include "forms/leaves/fibre.hpp"

#include <algorithm>

#include "support/checked.hpp"

namespace pcanon {

Fibre::Fibre(Chambers& chambers, const Expression& expression, Chamber x, Control& control)
    : chambers_(chambers),
      expression_(expression),
      control_(control),
      lengths_{0},
      nodes_(expression.size() + 1),
      edges_(expression.size() + 1) {
  for (const Step* step : expression) lengths_.push_back(lengths_.back() + step->length());
  nodes_[0][Chambers::kStart].roots = chambers.field().one();
  entry_ = edge_to(levels(), x, 0);
  if (entry_.below) number_paths();
}

// The part of an edge that its lower end decides. The weight is the product of the roots
// through(alpha), for alpha in the lower block and not in the overlap.
Fibre::Edge Fibre::edge_to(int level, Chamber through, Mask overlap) {
  Node* node = visit(level, chambers_.lower(through, block(level)));
  if (!node || (level > 0 && node->edges.empty())) return {};
  const Field& field = chambers_.field();
  const int rise = chambers_.length(through) - chambers_.length(node->bottom);
  const Residue weight =
      field.multiply(node->roots, chambers_.root_product(through, overlap, true));
  return {node, through, nullptr, -rise, rise % 2 ? field.negate(weight) : weight, 0};
}

// Gives no node for a coset that is not below the expression's first steps in the Bruhat order.
Fibre::Node* Fibre::visit(int level, Chamber bottom) {
  if (level == 0) return bottom == Chambers::kStart ? &nodes_[0][bottom] : nullptr;
  if (chambers_.length(bottom) > lengths_[level - 1]) return nullptr;
  const auto [known, fresh] = nodes_[level].try_emplace(bottom);
  Node& node = known->second;
  if (!fresh) return node.in_interval ? &node : nullptr;

  control_.poll();
  node.bottom = bottom;
  node.in_interval = visit(level - 1, chambers_.lower(bottom, block(level - 1)));
  if (!node.in_interval) return nullptr;
  const Step& step = *expression_[level - 1];
  node.roots = chambers_.root_product(bottom, step.block);
  if (!node.roots) return &node;

  for (const auto& [prefix, word] : step.representatives) {
    Chamber through = bottom;
    for (auto s = word.rbegin(); s != word.rend(); ++s) through = chambers_.times(through, *s);
    Edge edge = edge_to(level - 1, through, step.overlap);
    if (!edge.below) continue;
    edge.reversed = &word;
    edge.degree += step.length() - static_cast<int>(word.size());
    const int least = edge.degree + edge.below->least_degree;
    const int greatest = edge.degree + edge.below->greatest_degree;
    node.least_degree = node.edges.empty() ? least : std::min(node.least_degree, least);
    node.greatest_degree = node.edges.empty() ? greatest : std::max(node.greatest_degree, greatest);
    node.edges.push_back(edge);
  }
  return &node;
}

void Fibre::number_paths() {
  entry_.below->paths_from_top = 1;
  for (int level = levels(); level > 0; --level)
    for (auto& [bottom, node] : nodes_[level])
      for (Edge& edge : node.edges) {
        edge.offset = edge.below->paths_from_top;
        edge.below->paths_from_top = checked_add(edge.offset, node.paths_from_top);
        edges_[level][edge.through] = &edge;
      }
}

const Fibre::Edge* Fibre::edge_through(Chambers& chambers, int level, Chamber y) const {
  const auto found = edges_[level].find(chambers.lower(y, expression_[level - 1]->overlap));
  return found == edges_[level].end() ? nullptr : found->second;
}

}  // namespace pcanon
