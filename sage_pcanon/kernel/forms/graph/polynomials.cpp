#include "forms/graph/polynomials.hpp"

#include <algorithm>

#include "support/errors.hpp"

namespace pcanon {

PolynomialStore::PolynomialStore() : pages_(std::size_t{1} << (32 - kPageBits)) {
  tables_.push_back(std::make_unique<Table>(1024));
  table_ = tables_.back().get();
}

PolynomialStore::Id PolynomialStore::find(const Table& table, std::uint32_t hash,
                                          const std::uint32_t* f, std::uint32_t length) const {
  for (std::size_t i = hash;; ++i) {
    const std::uint64_t entry = table[i & (table.size() - 1)].load(std::memory_order_acquire);
    const Id id = static_cast<Id>(entry);
    if (!id) return 0;
    if (entry >> 32 != hash || size(id) != length) continue;
    const std::uint32_t* g = coefficients(id);
    std::uint32_t differ = 0;
    for (std::uint32_t k = 0; k < length; k += kLanes)
      for (int lane = 0; lane < kLanes; ++lane) differ |= (f + k)[lane] ^ (g + k)[lane];
    if (!differ) return id;
  }
}

void PolynomialStore::place(Table& table, std::uint64_t entry) {
  std::size_t i = entry >> 32;
  while (table[i & (table.size() - 1)].load(std::memory_order_relaxed)) ++i;
  table[i & (table.size() - 1)].store(entry, std::memory_order_release);
}

PolynomialStore::Id PolynomialStore::intern(const std::uint32_t* f, std::uint32_t length) {
  std::uint64_t mixed = length;
  for (std::uint32_t k = 0; k < length; k += 2)
    mixed = (mixed ^ mixed >> 29 ^ (f[k] | std::uint64_t{f[k + 1]} << 32)) * 0x9e3779b97f4a7c15;
  const auto hash = static_cast<std::uint32_t>((mixed ^ mixed >> 32) * 0x9e3779b97f4a7c15 >> 32);
  if (const Id id = find(*table_.load(std::memory_order_acquire), hash, f, length)) return id;

  std::lock_guard<std::mutex> lock(mutex_);
  if (const Id id = find(*tables_.back(), hash, f, length)) return id;
  if (2 * count_ >= tables_.back()->size()) {
    auto larger = std::make_unique<Table>(2 * tables_.back()->size());
    for (const auto& entry : *tables_.back())
      if (entry) place(*larger, entry);
    tables_.push_back(std::move(larger));
    table_.store(tables_.back().get(), std::memory_order_release);
  }
  const std::size_t words = 1 + (length + kLanes - 1) / kLanes * kLanes;
  if (used_ % kPage + words > kPage) used_ += kPage - used_ % kPage;
  if (used_ >> 32) throw OutOfMemory("there are too many Kazhdan-Lusztig polynomials");
  auto& page = pages_[used_ >> kPageBits];
  if (!page) page = std::make_unique<std::uint32_t[]>(kPage);
  page[used_ % kPage] = length;
  std::copy_n(f, length, &page[used_ % kPage + 1]);
  const Id id = static_cast<Id>(used_ + 1);
  used_ += words;
  ++count_;
  place(*tables_.back(), std::uint64_t{hash} << 32 | id);
  return id;
}

}  // namespace pcanon
