#include "forms/leaves/bundle.hpp"

#include <algorithm>
#include <utility>

namespace pcanon {
namespace {

constexpr std::size_t kCoefficientsInPiece = 4096;

}  // namespace

std::size_t Parts::size() const {
  std::size_t total = 0;
  for (const Piece& piece : pieces) total += piece.coefficients.size();
  return total;
}

std::vector<const Piece*> Parts::cuts(std::size_t least) const {
  std::vector<const Piece*> found;
  std::size_t taken = least;
  for (const Piece& piece : pieces) {
    if (taken >= least) found.push_back(&piece), taken = 0;
    taken += piece.coefficients.size();
  }
  found.push_back(pieces.data() + pieces.size());
  return found;
}

std::vector<Piece> Transfer::apply(const Piece* first, const Piece* end, Parts& target,
                                   const Field& field, Control& control) const {
  std::vector<Piece> made;
  std::vector<Field::Wide> sums(targets.size());
  std::vector<std::uint32_t> touched;
  const auto add_column = [&](const Column& column) {
    if (made.empty() || made.back().coefficients.size() >= kCoefficientsInPiece) {
      control.poll();
      made.emplace_back();
      if (made.size() > 1) {
        made.back().coefficients.reserve(kCoefficientsInPiece + kCoefficientsInPiece / 16);
        made.back().columns.reserve(made.end()[-2].columns.size() * 9 / 8);
      }
    }
    Piece& piece = made.back();
    const std::uint32_t part = parts[column.part];
    const std::uint64_t degree = degree_bit(target.degrees[part]);
    const Fibre::Edge* open = nullptr;
    for (std::uint32_t t : touched) {
      const Residue value = field.reduce(std::exchange(sums[t], 0));
      if (!value) continue;
      const auto [edge, row] = targets[t];
      if (std::exchange(open, edge) != edge)
        piece.columns.push_back(
            {part, 0, edge->offset + column.path, field.multiply(column.weight, edge->weight)});
      ++piece.columns.back().size;
      piece.coefficients.push_back({row, value});
      if (!(__atomic_load_n(&target.degrees_in_row[row], __ATOMIC_RELAXED) & degree))
        __atomic_fetch_or(&target.degrees_in_row[row], degree, __ATOMIC_RELAXED);
    }
  };
  for (; first != end; ++first) {
    const Coefficient* next = first->coefficients.data();
    for (const Column& column : first->columns) {
      const Coefficient* coefficient = std::exchange(next, next + column.size);
      if (parts[column.part] == kNoPart) continue;
      touched.clear();
      for (; coefficient < next; ++coefficient)
        for (auto k = starts[coefficient->row]; k < starts[coefficient->row + 1]; ++k) {
          const auto [t, value] = images[k];
          if (!sums[t]) touched.push_back(t);
          field.accumulate(sums[t], value, coefficient->value);
        }
      std::sort(touched.begin(), touched.end());
      if (!touched.empty()) add_column(column);
    }
  }
  return made;
}

}  // namespace pcanon
