#include "forms/graph/row_builder.hpp"

#include <algorithm>
#include <cstring>

#include "support/checked.hpp"

namespace pcanon {
namespace {

constexpr int kLanes = PolynomialStore::kLanes;
using Lanes = std::uint32_t __attribute__((vector_size(4 * kLanes)));

}  // namespace

int WGraph::RowBuilder::cheapest_descent(const WGraph& graph, Element w) {
  constexpr std::size_t kCostOfDropped = 100;
  std::pair<std::size_t, int> best{-1, 0};
  for (int g : Members{graph.group_.lowering(w)}) {
    std::size_t cost = 0;
    for_inputs(graph, w, g, [&](Element z) { cost += graph.is_dropped(z) ? kCostOfDropped : 1; });
    best = std::min(best, {cost, g});
  }
  return best.second;
}

// A few rows of each length have most of the group, and all threads help with those.
template <class Body>
void WGraph::RowBuilder::for_each(std::size_t count, Body&& body) {
  constexpr std::size_t kChunk = 2048;
  if (count > 4 * kChunk) return control_.for_chunks(count, kChunk, body);
  for (std::size_t i = 0; i < count; ++i) body(i);
}

template <class Work>
void WGraph::RowBuilder::with_row(Element z, Work&& work) {
  const Vertex& vertex = graph_.vertices_[z];
  const Element* images = vertex.through ? vertex.through->images.data() : nullptr;
  const Entries& entries = vertex.row->entries;
  guarantee(!entries.empty(), "a row of the W-graph is missing");
  for (const auto& [x, f] : entries) slots_[images ? images[x] : x] = f;
  const Mask descents = group_.acting_descents(z);
  work([&](Element x) {
    x = group_.raise(x, descents);
    return x < 0 ? 0 : slots_[x];
  });
  for (const Entry& entry : entries) slots_[images ? images[entry.x] : entry.x] = 0;
}

inline void WGraph::RowBuilder::add(const Candidate& candidate, PolynomialStore::Id id, int shift,
                                    std::uint32_t factor) {
  const std::uint32_t* f = graph_.polynomials_.coefficients(id);
  std::uint32_t* sum = &sums_[candidate.start + shift];
  for (const std::uint32_t* end = f + f[-1]; f < end; f += kLanes, sum += kLanes) {
    Lanes term, total;
    std::memcpy(&term, f, sizeof term);
    std::memcpy(&total, sum, sizeof total);
    total += factor * term;
    std::memcpy(sum, &total, sizeof total);
  }
}

void WGraph::RowBuilder::start_sums(Element u, int g) {
  const Elements extremal = graph_.extremal(w_);
  std::vector<std::pair<PolynomialStore::Id, PolynomialStore::Id>> terms(extremal.size());
  with_row(u, [&](auto&& lookup) {
    for_each(extremal.size(), [&](std::size_t i) {
      const auto below = lookup(group_.times(extremal[i], g));
      // In the group, P_{xg,u} = 0 means that x is not below w.
      terms[i] = {below, below || group_.sides() == 1 ? lookup(extremal[i]) : 0};
    });
  });
  candidates_.reserve(extremal.size());
  std::size_t room = 0;
  for (std::size_t i = 0; i < extremal.size(); ++i) {
    if (!terms[i].first && !terms[i].second) continue;
    const Element x = extremal[i];
    terms[candidates_.size()] = terms[i];
    candidates_.push_back({x, group_.length(x), room});
    room += (group_.length(w_) - group_.length(x)) / 2 + kLanes;
  }
  sums_.resize(room);
  for_each(candidates_.size(), [&](std::size_t i) {
    if (terms[i].first) add(candidates_[i], terms[i].first, 0, 1);
    if (terms[i].second) add(candidates_[i], terms[i].second, 1, 1);
  });
}

void WGraph::RowBuilder::subtract(const Edge& summand) {
  const int length = group_.length(summand.z), shift = (group_.length(w_) - length) / 2;
  with_row(summand.z, [&](auto&& lookup) {
    for_each(candidates_.size(), [&](std::size_t i) {
      if (const Candidate& candidate = candidates_[i]; candidate.length <= length)
        if (const auto f = lookup(candidate.x)) add(candidate, f, shift, 0 - summand.mu);
    });
  });
}

WGraph::Entries WGraph::RowBuilder::collect() {
  Entries row(candidates_.size());
  for_each(candidates_.size(), [&](std::size_t i) {
    const auto [x, length, start] = candidates_[i];
    const std::uint32_t* f = &sums_[start];
    const int gap = group_.length(w_) - length;
    int size = 0;
    std::uint32_t all = 0;
    for (int k = 0; k <= gap / 2; ++k) all |= f[k], size = f[k] ? k + 1 : size;
    if (all >> 31) overflow();
    guarantee((x == w_ || 2 * size <= gap + 1) && (f[0] == 1 || group_.sides() == 1),
              "a Kazhdan-Lusztig polynomial breaks its degree bounds");
    row[i] = {x, size ? graph_.polynomials_.intern(f, size) : 0};
  });
  row.erase(std::remove_if(row.begin(), row.end(), [](Entry e) { return !e.polynomial; }),
            row.end());
  row.shrink_to_fit();
  return row;
}

WGraph::Entries WGraph::RowBuilder::build(int g) {
  const Element u = group_.times(w_, g);
  start_sums(u, g);
  for (const Edge& edge : graph_.edges(u))
    if (group_.descents(edge.z) & bit(g)) subtract(edge);
  return collect();
}

}  // namespace pcanon
