#include "forms/graph/w_graph.hpp"

#include <algorithm>
#include <cmath>

#include "forms/graph/row_builder.hpp"

namespace pcanon {
namespace {

constexpr std::size_t kBlock = 32;  // words of a set of vertices
// The logarithm of P_{x,w}(q) is taken to grow as l(w) - l(x) to this power.
constexpr double kGrowth = 0.7;

}  // namespace

WGraph::WGraph(const Group& group)
    : group_(group),
      dominance_(group.cosets()),
      vertices_(1),
      with_descent_(group.sides() * group.rank(), std::vector<std::uint64_t>(kBlock)) {
  for (int g : Members{group.acting_descents(Cosets::kIdentity)}) with_descent_[g][0] = 1;
  const std::uint32_t one[PolynomialStore::kLanes] = {1};
  const Entry entry{Cosets::kIdentity, polynomials_.intern(one, 1)};
  vertices_[0].row = std::make_shared<Row>(Row{{entry}, entry});
}

// The coatoms of us are u, and zs for the coatoms z < zs of u.
bool WGraph::reaches(Element w) const {
  const Cosets& W = group_.cosets();
  if (W.length(w) <= whole_length_ + 1) return true;
  const Element u = W.prefix(w);
  if (!has(u)) return false;
  for (const Edge& edge : edges(u)) {
    const Element zs = W.neighbour(edge.z, W.last_letter(w));
    if (W.length(edge.z) + 1 == W.length(u) && zs != Cosets::kOutside && (zs < 0 || !has(zs)))
      return false;
  }
  return true;
}

double WGraph::value(PolynomialStore::Id polynomial, double q) const {
  double sum = 0;
  const std::uint32_t* f = polynomials_.coefficients(polynomial);
  for (auto k = polynomials_.size(polynomial); k-- > 0;) sum = sum * q + f[k];
  return sum;
}

double WGraph::estimate(Element x, Element w, double q) const {
  const Vertex& vertex = vertices_[w];
  const auto& [entries, lowest] = *vertex.row;
  x = group_.raise(x, group_.acting_descents(w));
  if (entries.empty()) {
    if (x < 0 || !has(x) || !dominance_.may_be_below(x, w) || !group_.bruhat_below(x, w)) return 0;
    const double gap = group_.length(w) - group_.length(x);
    const double widest = group_.length(w) - group_.length(lowest.x);
    return std::pow(value(lowest.polynomial, q), std::pow(gap / widest, kGrowth));
  }
  if (x >= 0 && vertex.through) x = vertex.through->images[x];
  const Entry* entry = entries.data();
  for (std::size_t size = entries.size(); size > 1; size -= size / 2)
    entry += entry[size / 2].x <= x ? size / 2 : 0;
  return entry->x == x ? value(entry->polynomial, q) : 0;
}

// The vertices that have every descent of w and may be below it, by their numbers.
Elements WGraph::extremal(Element w) const {
  constexpr std::size_t kAhead = 12;
  Elements found;
  for (std::size_t first = 0; first < with_descent_[0].size(); first += kBlock) {
    std::uint64_t common[kBlock];
    std::fill_n(common, kBlock, ~std::uint64_t{0});
    for (int g : Members{group_.acting_descents(w)})
      for (std::size_t k = 0; k < kBlock; ++k) common[k] &= with_descent_[g][first + k];
    Mask occupied = 0;
    for (std::size_t k = 0; k < kBlock; ++k) occupied |= Mask{common[k] != 0} << k;
    for (int k : Members{occupied})
      for (int i : Members{common[k]}) found.push_back(static_cast<Element>(64 * (first + k) + i));
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    dominance_.prefetch(found[std::min(i + kAhead, found.size() - 1)]);
    const Element x = found[kept] = found[i];
    kept += dominance_.may_be_below(x, w);
  }
  found.resize(kept);
  const auto too_long = [&](Element x) { return x != w && group_.length(x) >= group_.length(w); };
  found.erase(std::remove_if(found.begin(), found.end(), too_long), found.end());
  return found;
}

void WGraph::mark(Element w) {
  dominance_.add(w);
  for (int g : Members{group_.acting_descents(w)}) with_descent_[g][w / 64] |= bit(w % 64);
}

WGraph::Vertex WGraph::vertex_of(Element w, Entries entries) const {
  Edges edges;
  Entry lowest = entries.front();
  for (const Entry& entry : entries) {
    const int gap = group_.length(w) - group_.length(entry.x);
    if (group_.length(entry.x) < group_.length(lowest.x)) lowest = entry;
    if (gap % 2 && 2 * static_cast<int>(polynomials_.size(entry.polynomial)) == gap + 1)
      edges.push_back({entry.x, polynomials_.coefficients(entry.polynomial)[gap / 2]});
  }
  const auto extremal_edges = edges.size();
  for (int g : Members{group_.lowering(w)}) {
    const Element z = group_.times(w, g);
    if (std::none_of(edges.begin() + extremal_edges, edges.end(), [&](Edge e) { return e.z == z; }))
      edges.push_back({z, 1});
  }
  edges.shrink_to_fit();
  return {std::make_shared<Row>(Row{std::move(entries), lowest}), nullptr, std::move(edges)};
}

void WGraph::make_room(const Elements& elements, Control& control) {
  const std::size_t end = *std::max_element(elements.begin(), elements.end()) + 1;
  if (end > vertices_.size()) {
    if (end > vertices_.capacity()) control.reserve(end * (sizeof(Vertex) + 64));
    for (auto& bits : with_descent_) bits.resize((end / 64 / kBlock + 1) * kBlock);
    dominance_.make_room(end);
    vertices_.resize(end);
  }
}

void WGraph::extend(const Elements& elements, SlotStore& store, Control& control) {
  if (elements.empty()) return;
  make_room(elements, control);
  Elements own;
  std::vector<std::pair<Element, const Symmetry*>> borrowing;
  std::vector<bool> owns(vertices_.size());
  for (Element w : elements) {
    if (has(w)) continue;
    mark(w);
    const auto& all = group_.symmetries();
    const auto lends = std::find_if(all.begin(), all.end(), [&](const Symmetry& symmetry) {
      const std::size_t image = symmetry.images[w];
      return image < owns.size() &&
             (owns[image] || (vertices_[image].row && !vertices_[image].through));
    });
    if (lends != all.end())
      borrowing.emplace_back(w, &*lends);
    else
      own.push_back(w), owns[w] = true;
  }

  const std::vector<int> descents = restore_inputs(own, store, control);
  control.for_each(own.size(), [&](std::size_t i) {
    store.lend(group_.size(), [&](Slots& slots) {
      vertices_[own[i]] =
          vertex_of(own[i], RowBuilder(*this, own[i], slots, control).build(descents[i]));
      control.note(Trace::kRow, vertices_[own[i]].row->entries.size());
    });
  });
  note_large(own);
  rows_made_ += static_cast<std::int64_t>(own.size());
  control.for_chunks(borrowing.size(), 256, [&](std::size_t i) {
    const auto [w, symmetry] = borrowing[i];
    Vertex vertex = vertices_[symmetry->images[w]];
    vertex.through = symmetry;
    for (Edge& edge : vertex.edges) edge.z = symmetry->images[edge.z];
    vertices_[w] = std::move(vertex);
  });
}

}  // namespace pcanon
