// Matrices over Z / p^N. An entry is several words, and word k of all entries is one plane.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>

#include "support/scratch.hpp"

namespace pcanon {

using Limb = std::int32_t;

// Vector loads read past the end of a row, so every buffer ends with this many spare words.
constexpr std::size_t kPadding = 4;

// A window on a matrix. It owns nothing.
struct View {
  Limb* data = nullptr;
  int rows = 0, columns = 0;
  std::ptrdiff_t stride = 0, plane = 0;

  View() = default;
  View(Limb* start, int height, int width)
      : data(start),
        rows(height),
        columns(width),
        stride(width),
        plane(std::ptrdiff_t{height} * width) {}

  bool empty() const { return rows == 0 || columns == 0; }
  Limb* at(int i, int j) const { return data + i * stride + j; }
  View block(int i, int j, int height, int width) const {
    View part = *this;
    part.rows = height;
    part.columns = width;
    if (!part.empty()) part.data = at(i, j);
    return part;
  }
  View entry(int i, int j) const { return block(i, j, 1, 1); }
  View row_range(int first, int count) const { return block(first, 0, count, columns); }
  View column_range(int first, int count) const { return block(0, first, rows, count); }
};

// A view with its own words, which start out undefined. Moving it ends the views on it.
class Matrix : public View {
 public:
  Matrix() = default;
  Matrix(int height, int width, int limbs) : View(nullptr, height, width) {
    const std::size_t count = plane * limbs + kPadding;
    if (count > kFewWords) many_ = scratch<Limb>(count);
    data = many_ ? many_.get() : few_;
  }
  // One that owns nothing, to stand where others have their own words.
  static Matrix borrowing(const View& view) {
    Matrix matrix;
    matrix.View::operator=(view);
    return matrix;
  }
  Matrix(Matrix&& other) noexcept { *this = std::move(other); }
  Matrix& operator=(Matrix&& other) noexcept {
    View::operator=(other);
    many_ = std::move(other.many_);
    if (other.data == other.few_)
      data = static_cast<Limb*>(std::memmove(few_, other.few_, sizeof few_));
    return *this;
  }

 private:
  static constexpr std::size_t kFewWords = 22;  // Most matrices have an entry or two.

  Scratch<Limb> many_;
  Limb few_[kFewWords];
};

}  // namespace pcanon
