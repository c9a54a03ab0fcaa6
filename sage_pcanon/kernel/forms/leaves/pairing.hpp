// The local intersection form: the leaves of degree d, as rows, against those of degree -d.
#pragma once

#include "forms/leaves/leaves.hpp"

namespace pcanon {

// A prime with no pattern that the entries could share.
constexpr std::uint64_t kModulus = 0x35a4e7c9d1b2f607;

class Pairing {
 public:
  Pairing(LightLeaves leaves, int d, const Field& field, Control& control);
  Pairing(Pairing&&) = default;

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  // The entries of one row, as the integers of least size with their residues.
  std::vector<std::int64_t> row(std::size_t i) const;
  // The same for kModulus, as the true entries. It throws std::overflow_error if one is large.
  std::vector<std::int64_t> small_row(std::size_t i) const;
  // Gives the small rows in turn to `take`, until that returns false. Threads work ahead.
  void for_small_rows(Control& control,
                      const std::function<bool(std::vector<std::int64_t>)>& take) const;

 private:
  // From a path to a column, with the diagonal.
  struct Link {
    std::uint32_t column;
    Residue value;
  };
  // From a row to one of its paths.
  struct RowLink {
    std::uint32_t row, count;
    const Link* first;
    Residue value;
  };

  const Field field_;
  std::size_t rows_ = 0, columns_ = 0, products_ = 0;
  std::vector<std::vector<Link>> links_;        // for each bucket of paths
  std::vector<std::vector<RowLink>> row_runs_;  // in the order of their rows, and none empty
};

}  // namespace pcanon
