// The W-graph of the intersection-form algorithm by itself, for cells.
#include "forms/graph/w_graph.hpp"

#include "bindings/convert.hpp"

namespace pcanon {
namespace {

Terms mu_terms(Cosets& cosets, int length, Control& control) {
  Group group(cosets);
  WGraph graph(group);
  SlotStore slots;
  Terms terms;
  for (int k = 1; k <= length; ++k) {
    const Elements level = cosets.of_length(k, control);
    group.adopt(level, control);
    graph.extend(level, slots, control);
    graph.drop_rows(k);
    for (Element w : level)
      for (const auto& [z, mu] : graph.edges(w)) terms.add(w, {z, 1, mu});
    control.count_finished(level.size());
  }
  return terms;
}

}  // namespace

void bind_w_graph(py::module_& module) {
  module.def("mu_terms", [](Cosets& cosets, int length, Control& control) {
    return to_columns(without_gil([&] { return mu_terms(cosets, length, control); }));
  });
}

}  // namespace pcanon
