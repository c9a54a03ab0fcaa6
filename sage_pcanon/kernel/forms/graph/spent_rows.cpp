// A large row is read by the next two lengths, and hardly ever after that. So it is dropped then,
// and made again for the few rows that do read it.
#include <algorithm>
#include <mutex>

#include "forms/graph/row_builder.hpp"

namespace pcanon {
namespace {

// Smaller rows belong to elements with many descents, which are read from far above.
constexpr std::size_t kLargestKept = 256;
constexpr int kLengthsKept = 2;

}  // namespace

void WGraph::note_large(const Elements& owners) {
  // In a module, the search for small forms needs to know which polynomials are 0.
  if (group_.sides() == 1) return;
  for (Element w : owners)
    if (has(w) && vertices_[w].row->entries.size() > kLargestKept) large_.push_back(w);
}

void WGraph::drop_rows(int whole_length) {
  const int length = (whole_length_ = whole_length) - kLengthsKept;
  const auto old = std::partition(large_.begin(), large_.end(),
                                  [&](Element w) { return group_.length(w) > length; });
  for (auto w = old; w != large_.end(); ++w) vertices_[*w].row->entries = Entries();
  large_.erase(old, large_.end());
  dropped_length_ = std::max(dropped_length_, length);
  polynomials_.tidy();
}

// The rows that are asked for stay. Those that only served to make them go again.
std::vector<int> WGraph::restore_inputs(const Elements& elements, SlotStore& store,
                                        Control& control) {
  std::vector<Elements> missing(dropped_length_ + 1);
  std::mutex mutex;
  const auto choose_descents = [&](const Elements& level) {
    std::vector<int> descents(level.size());
    control.for_chunks(level.size(), 64, [&](std::size_t i) {
      descents[i] = RowBuilder::cheapest_descent(*this, level[i]);
      RowBuilder::for_inputs(*this, level[i], descents[i], [&](Element z) {
        if (!is_dropped(z)) return;
        std::lock_guard lock(mutex);
        missing[group_.length(z)].push_back(owner(z));
      });
    });
    return descents;
  };
  std::vector<int> chosen = choose_descents(elements);
  Elements asked;
  for (const Elements& level : missing) asked.insert(asked.end(), level.begin(), level.end());
  std::sort(asked.begin(), asked.end());

  std::vector<std::vector<int>> descents(missing.size());
  for (auto k = missing.size(); k-- > 0;) {
    std::sort(missing[k].begin(), missing[k].end());
    missing[k].erase(std::unique(missing[k].begin(), missing[k].end()), missing[k].end());
    descents[k] = choose_descents(missing[k]);
  }
  for (std::size_t k = 0; k < missing.size(); ++k) {
    control.for_each(missing[k].size(), [&](std::size_t i) {
      store.lend(group_.size(), [&](Slots& slots) {
        const Element z = missing[k][i];
        vertices_[z].row->entries = RowBuilder(*this, z, slots, control).build(descents[k][i]);
      });
    });
    for (Element z : missing[k])
      if (!std::binary_search(asked.begin(), asked.end(), z)) large_.push_back(z);
    rows_made_again_ += static_cast<std::int64_t>(missing[k].size());
  }
  return chosen;
}

}  // namespace pcanon
