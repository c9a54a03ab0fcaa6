// What a cluster asks, so that its workers do no work twice.
#include "forms/forms.hpp"

namespace pcanon {

// Known elements of one length, which the graph reaches once it has all that is shorter.
Elements Forms::within_reach(const Elements& elements, Control& control) {
  if (elements.empty()) return {};
  const int length = cosets_->length(elements[0]);
  for (Element w : elements)
    if (!known(w) || w == Cosets::kIdentity || cosets_->length(w) != length)
      throw std::invalid_argument("rows are for known elements of one length");
  count_whole_lengths(control);
  extend_graph(length, control);
  Elements reached = select(elements, [&](Element w) { return graph_->reaches(w); });
  group_.adopt(select(outside_[length], [&](Element w) { return graph_->reaches(w); }), control);
  return reached;
}

std::string Forms::dump_rows(const Elements& elements, Control& control) {
  const Elements reached = within_reach(elements, control);
  graph_->extend(reached, slots_, control);
  return graph_->dump_rows(reached, control);
}

void Forms::load_rows(std::string_view bytes, Control& control) {
  WGraph::Rows rows = graph_->read_rows(bytes, *cosets_, control);
  Elements owners;
  for (const auto& row : rows) owners.push_back(row.first);
  within_reach(owners, control);
  graph_->take_rows(std::move(rows), control);
}

// This is for a client, which has no graph.
Elements Forms::first_of_orbits(const Elements& elements, Control& control) {
  if (elements.empty()) return {};
  const int length = cosets_->length(elements[0]);
  count_whole_lengths(control);
  if (whole_lengths_ < length) return elements;
  for (; adopted_lengths_ < length; ++adopted_lengths_)
    group_.adopt(cosets_->of_length(adopted_lengths_, control), control);
  group_.adopt(elements, control);
  Elements firsts = elements;
  for (std::size_t i = 0; i < elements.size(); ++i)
    for (const Symmetry& symmetry : group_.symmetries())
      if (const Element image = symmetry.images[elements[i]]; image >= 0)
        firsts[i] = std::min(firsts[i], image);
  return firsts;
}

std::size_t Forms::terms_of_parents(Element w) const {
  std::size_t least = -1;
  for (int s : cosets_->descents(w))
    if (known(cosets_->neighbour(w, s)))
      least = std::min(least, results_.lower(cosets_->neighbour(w, s)).size());
  return least == std::size_t(-1) ? 0 : least;
}

}  // namespace pcanon
