// Polynomials with natural coefficients, each stored once. Threads share the store, and take a
// lock only to add to it.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

namespace pcanon {

class PolynomialStore {
 public:
  using Id = std::uint32_t;  // 0 is the zero polynomial, which has no coefficients to read
  // Coefficients are followed by zeros, up to a multiple of this many.
  static constexpr int kLanes = 4;

  PolynomialStore();

  // The last of the coefficients is not 0, and they are padded as above.
  Id intern(const std::uint32_t* coefficients, std::uint32_t size);

  const std::uint32_t* coefficients(Id id) const {
    return pages_[id >> kPageBits].get() + (id & (kPage - 1));
  }
  std::uint32_t size(Id id) const { return coefficients(id)[-1]; }

  // Frees the tables that were outgrown. No other thread may use the store meanwhile.
  void tidy() { tables_.erase(tables_.begin(), tables_.end() - 1); }

 private:
  static constexpr int kPageBits = 18;
  static constexpr std::size_t kPage = std::size_t{1} << kPageBits;
  // An entry is a hash above an id.
  using Table = std::vector<std::atomic<std::uint64_t>>;

  Id find(const Table& table, std::uint32_t hash, const std::uint32_t* f, std::uint32_t size) const;
  static void place(Table& table, std::uint64_t entry);

  std::vector<std::unique_ptr<std::uint32_t[]>> pages_;
  // Tables that were outgrown stay, as a thread may still be reading one.
  std::vector<std::unique_ptr<Table>> tables_;
  std::atomic<Table*> table_;
  // On a cache line of their own, since all threads read the above at each step.
  alignas(64) std::mutex mutex_;
  std::size_t used_ = 0, count_ = 0;
};

}  // namespace pcanon
