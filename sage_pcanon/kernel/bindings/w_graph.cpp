// The W-graph of the intersection-form algorithm by itself, for cells.
#include "forms/graph/w_graph.hpp"

#include "bindings/convert.hpp"

namespace pcanon {
namespace {

Terms mu_terms(Cosets& cosets, int length, Control& control, int early) {
  Group group(cosets);
  WGraph graph(group);
  SlotStore slots;
  Terms terms;
  for (int k = 1; k <= length; ++k) {
    const Elements level = cosets.of_length(k, control);
    group.adopt(level, control);
    graph.extend(level, slots, control);
    graph.drop_rows(k + std::clamp(early, 0, 2));
    for (Element w : level)
      for (const auto& [z, mu] : graph.edges(w)) terms.add(w, {z, 1, mu});
    control.count_finished(level.size());
  }
  return terms;
}

}  // namespace

void bind_w_graph(py::module_& module) {
  module.def(
      "mu_terms",
      [](Cosets& cosets, int length, Control& control, int early) {
        return to_columns(without_gil([&] { return mu_terms(cosets, length, control, early); }));
      },
      py::arg("cosets"), py::arg("length"), py::arg("control"), py::arg("early") = 0);
}

}  // namespace pcanon
