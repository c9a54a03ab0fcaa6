// The parts of leaves that have reached one word, and the sparse matrix that takes them a step on.
#pragma once

#include <map>

#include "forms/leaves/fibre.hpp"

namespace pcanon {

constexpr std::uint32_t kNoPart = -1;

struct Coefficient {
  std::uint32_t row;
  Residue value;
};

// A part of a leaf on one path through the steps passed: a vector over the word's subexpressions.
struct Column {
  std::uint32_t part, size;
  std::uint64_t path;
  Residue weight;
};

// Some columns, in the order of their parts. Threads take a few pieces at a time.
struct Piece {
  std::vector<Column> columns;
  std::vector<Coefficient> coefficients;
};

// A set of degrees, which tells apart only those that differ modulo 64.
inline std::uint64_t degree_bit(int degree) { return std::uint64_t{1} << (degree & 63); }

struct Parts {
  const Fibre::Node* node = nullptr;
  std::vector<int> degrees;
  std::vector<std::uint64_t> degrees_in_row;
  std::vector<Piece> pieces;

  std::size_t size() const;
  // Where each run of pieces starts that has at least so many coefficients, and then the end.
  std::vector<const Piece*> cuts(std::size_t least) const;
};

template <class Subexpression>
struct Bundle : Parts {
  std::vector<Subexpression> rows;
  std::map<Subexpression, std::uint32_t> row_numbers;

  std::uint32_t row_of(const Subexpression& bits) {
    const auto [known, fresh] = row_numbers.try_emplace(bits, rows.size());
    if (fresh) rows.push_back(bits), degrees_in_row.push_back(0);
    return known->second;
  }
};

// What an edge does to a bundle: each row goes to a sum of targets.
struct Transfer {
  struct Target {
    const Fibre::Edge* edge;  // which the path takes; equal ones are neighbours
    std::uint32_t row;
  };
  std::vector<Target> targets;
  std::vector<std::size_t> starts;   // of each row's images
  std::vector<Coefficient> images;   // by the number of the target
  std::vector<std::uint32_t> parts;  // the new number of each, or kNoPart

  // The images of some pieces. Threads may do this for one target at once.
  std::vector<Piece> apply(const Piece* first, const Piece* end, Parts& target, const Field& field,
                           Control& control) const;
};

}  // namespace pcanon
