// The search for an expression of w whose form at x is small.
#pragma once

#include "forms/expression.hpp"
#include "forms/graph/w_graph.hpp"

namespace pcanon {

// An expression, read from the left (side 0) or, for the inverses of x and w, from the right.
struct Reading {
  Expression expression;
  int side;
  double cost;
};

// All that is strictly below w is in the graph. With `plain`, each step is one letter.
Reading find_reading(const WGraph& graph, const Steps& steps, Element x, Element w, bool plain,
                     Control& control);

}  // namespace pcanon
