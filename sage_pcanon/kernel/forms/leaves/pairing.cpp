#include "forms/leaves/pairing.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "support/checked.hpp"

namespace pcanon {
namespace {

constexpr std::size_t kRunsInBucket = 2, kMostBuckets = 256, kProductsInTask = 50'000;

}  // namespace

// Paths are hashed into buckets, so that threads can gather the columns of each.
Pairing::Pairing(LightLeaves leaves, int d, const Field& field, Control& control) : field_(field) {
  std::vector<std::uint32_t> row_of, column_of;
  for (int degree : leaves.degrees) {
    row_of.push_back(static_cast<std::uint32_t>(rows_));
    column_of.push_back(static_cast<std::uint32_t>(columns_));
    rows_ += degree == d, columns_ += degree == -d;
  }
  const std::size_t runs = leaves.runs.size();
  const std::size_t buckets = std::min(runs / kRunsInBucket + 1, kMostBuckets);
  const auto bucket_of = [&](std::uint64_t path) {
    return (path * 0x9e3779b97f4a7c15 >> 32) * buckets >> 32;
  };

  // Where each bucket starts, in each run's entries of degree -d.
  std::vector<std::vector<std::uint32_t>> starts(runs), sorted(runs);
  control.for_each(runs, [&](std::size_t k) {
    const std::vector<LeafEntry>& run = leaves.runs[k];
    starts[k].resize(buckets + 2);
    for (const LeafEntry& entry : run)
      starts[k][bucket_of(entry.path) + 2] += leaves.degrees[entry.leaf] == -d;
    for (std::size_t b = 2; b < buckets + 2; ++b) starts[k][b] += starts[k][b - 1];
    sorted[k].resize(starts[k].back());
    for (std::uint32_t i = 0; i < checked_cast<std::uint32_t>(run.size()); ++i)
      if (leaves.degrees[run[i].leaf] == -d) sorted[k][starts[k][bucket_of(run[i].path) + 1]++] = i;
  });

  struct Range {
    std::size_t end = 0;
    std::uint32_t count = 0;
  };
  std::vector<std::unordered_map<std::uint64_t, Range>> ranges(buckets);
  links_.resize(buckets);
  control.for_each(buckets, [&](std::size_t b) {
    std::vector<std::pair<const LeafEntry*, Range*>> members;
    for (std::size_t k = 0; k < runs; ++k)
      for (auto i = starts[k][b]; i < starts[k][b + 1]; ++i) {
        const LeafEntry& entry = leaves.runs[k][sorted[k][i]];
        ++members.emplace_back(&entry, &ranges[b][entry.path]).second->count;
      }
    std::size_t total = 0;
    for (auto& [path, range] : ranges[b]) range.end = total, total += range.count;
    links_[b].resize(total);
    for (const auto& [entry, range] : members)
      links_[b][range->end++] = {column_of[entry->leaf],
                                 field.multiply(entry->value, entry->weight)};
  });

  row_runs_.resize(runs);
  std::atomic<std::size_t> products{0};
  control.for_each(runs, [&](std::size_t k) {
    std::size_t own = 0;
    for (const LeafEntry& entry : std::exchange(leaves.runs[k], {})) {
      if (leaves.degrees[entry.leaf] != d) continue;
      const std::size_t b = bucket_of(entry.path);
      if (const auto found = ranges[b].find(entry.path); found != ranges[b].end()) {
        const auto [end, count] = found->second;
        row_runs_[k].push_back({row_of[entry.leaf], count, &links_[b][end - count], entry.value});
        own += count;
      }
    }
    products += own;
  });
  products_ = products;
  control.for_each(buckets, [&](std::size_t b) { ranges[b] = {}; });
  const auto is_empty = [](const std::vector<RowLink>& run) { return run.empty(); };
  row_runs_.erase(std::remove_if(row_runs_.begin(), row_runs_.end(), is_empty), row_runs_.end());
}

std::vector<std::int64_t> Pairing::row(std::size_t i) const {
  std::vector<Field::Wide> sums(columns_);
  auto run = std::partition_point(row_runs_.begin(), row_runs_.end(),
                                  [&](const auto& links) { return links.back().row < i; });
  for (; run != row_runs_.end() && run->front().row <= i; ++run) {
    auto link = std::partition_point(run->begin(), run->end(),
                                     [&](const RowLink& other) { return other.row < i; });
    for (; link != run->end() && link->row == i; ++link)
      for (const Link *to = link->first, *end = to + link->count; to != end; ++to)
        field_.accumulate(sums[to->column], link->value, to->value);
  }
  std::vector<std::int64_t> entries(columns_);
  for (std::size_t j = 0; j < columns_; ++j) entries[j] = field_.lift(field_.reduce(sums[j]));
  return entries;
}

// The entries of a finite group's forms are far smaller. One that the modulus cannot hold passes
// for small with a chance of 2^-31.
std::vector<std::int64_t> Pairing::small_row(std::size_t i) const {
  std::vector<std::int64_t> entries = row(i);
  for (std::int64_t entry : entries)
    if (std::abs(entry) >= std::int64_t{1} << 30)
      throw std::overflow_error("an entry of a form is beyond 2^30");
  return entries;
}

// The batches grow, since the rank is often known after a few rows.
void Pairing::for_small_rows(Control& control,
                             const std::function<bool(std::vector<std::int64_t>)>& take) const {
  constexpr std::size_t kMostEntries = 1 << 22;
  const std::size_t each = products_ / (rows_ + 1) + 4 * columns_ + 1;
  for (std::size_t first = 0; first < rows_;) {
    const std::size_t ahead = std::min(first / 2, kMostEntries / (columns_ + 1)) + 1;
    std::vector<std::vector<std::int64_t>> batch(std::min(ahead, rows_ - first));
    control.for_chunks(batch.size(), kProductsInTask / each + 1,
                       [&](std::size_t i) { batch[i] = small_row(first + i); });
    first += batch.size();
    for (auto& row : batch) {
      control.poll();
      if (!take(std::move(row))) return;
    }
  }
}

}  // namespace pcanon
