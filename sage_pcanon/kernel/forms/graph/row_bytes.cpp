// Rows as bytes, for the workers of one cluster to share. They are never stored.
//
// A row is its element, the number of its entries, and for each the numbers of its element and its
// polynomial. Those count from 0 as they first occur, and each is spelt out there.
#include <algorithm>
#include <unordered_map>

#include "coxeter/records.hpp"
#include "forms/graph/w_graph.hpp"

namespace pcanon {

std::string WGraph::dump_rows(const Elements& elements, Control& control) const {
  RecordWriter out(group_.cosets());
  std::vector<std::uint32_t> numbers(vertices_.size());
  std::unordered_map<PolynomialStore::Id, std::uint32_t> polynomials;
  std::uint32_t spelt = 0;
  for (Element w : elements) {
    if (!has(w) || vertices_[w].through || is_dropped(w)) continue;
    control.poll();
    out.put_element(w);
    out.put_unsigned(vertices_[w].row->entries.size());
    for (const auto& [x, f] : vertices_[w].row->entries) {
      out.put_unsigned(numbers[x] ? numbers[x] - 1 : spelt);
      if (!numbers[x]) out.put_element(x), numbers[x] = ++spelt;
      const auto [known, fresh] = polynomials.try_emplace(f, polynomials.size());
      out.put_unsigned(known->second);
      if (!fresh) continue;
      out.put_unsigned(polynomials_.size(f));
      for (std::uint32_t k = 0; k < polynomials_.size(f); ++k)
        out.put_unsigned(polynomials_.coefficients(f)[k]);
    }
  }
  return std::move(out).bytes();
}

WGraph::Rows WGraph::read_rows(std::string_view bytes, Cosets& cosets, Control& control) {
  RecordReader in(bytes, cosets);
  Elements elements;
  std::vector<PolynomialStore::Id> polynomials;
  std::vector<std::uint32_t> f;
  Rows rows;
  while (in.remaining()) {
    control.poll();
    const Element w = in.get_element();
    for (Entry& entry : rows.emplace_back(w, Entries(in.get_count())).second) {
      const std::size_t x = in.get_below(elements.size() + 1);
      if (x == elements.size()) elements.push_back(in.get_element());
      const std::size_t k = in.get_below(polynomials.size() + 1);
      if (k == polynomials.size()) {
        const auto size = static_cast<std::uint32_t>(in.get_count());
        f.assign(size + PolynomialStore::kLanes, 0);
        for (std::uint32_t i = 0; i < size; ++i)
          f[i] = static_cast<std::uint32_t>(in.get_below(std::size_t{1} << 31));
        expect_sound(size > 0 && f[size - 1]);
        polynomials.push_back(polynomials_.intern(f.data(), size));
      }
      entry = {elements[x], polynomials[k]};
    }
  }
  return rows;
}

void WGraph::take_rows(Rows rows, Control& control) {
  const auto is_useless = [&](const auto& row) { return has(row.first) || !reaches(row.first); };
  rows.erase(std::remove_if(rows.begin(), rows.end(), is_useless), rows.end());
  Elements owners;
  for (const auto& row : rows) owners.push_back(row.first);
  if (owners.empty()) return;
  make_room(owners, control);
  for (Element w : owners) mark(w);
  std::vector<Vertex> made(rows.size());
  control.for_chunks(rows.size(), 16, [&](std::size_t i) {
    auto& [w, entries] = rows[i];
    const auto before = [](const Entry& a, const Entry& b) { return a.x < b.x; };
    if (!std::is_sorted(entries.begin(), entries.end(), before))
      std::sort(entries.begin(), entries.end(), before);
    expect_sound(!entries.empty());
    for (const auto& [x, f] : entries) {
      const int gap = group_.length(w) - group_.length(x), size = polynomials_.size(f);
      expect_sound(x == w ? size == 1 : has(x) && 2 * size <= gap + 1);
    }
    made[i] = vertex_of(w, std::move(entries));
  });
  for (std::size_t i = 0; i < owners.size(); ++i) vertices_[owners[i]] = std::move(made[i]);
  note_large(owners);
}

}  // namespace pcanon
