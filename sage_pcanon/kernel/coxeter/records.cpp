#include "coxeter/records.hpp"

#include <algorithm>

namespace pcanon {

void put_expansion(RecordWriter& out, const Cosets& W, Expansion terms) {
  std::sort(terms.begin(), terms.end(), [&](const Monomial& a, const Monomial& b) {
    return a.x == b.x ? a.degree < b.degree : W.precedes(a.x, b.x);
  });
  out.put_unsigned(terms.size());
  for (const auto& [x, degree, coefficient] : terms) {
    out.put_element(x);
    out.put_signed(degree);
    out.put_signed(coefficient);
  }
}

Expansion get_expansion(RecordReader& in, const Cosets& W, Element w) {
  Expansion terms(in.get_count());
  for (auto& [x, degree, coefficient] : terms) {
    x = in.get_element();
    const std::int64_t exponent = in.get_signed(), gap = W.length(w) - W.length(x);
    coefficient = in.get_signed();
    expect_sound(-gap <= exponent && exponent <= gap && coefficient > 0);
    degree = static_cast<std::int32_t>(exponent);
  }
  return terms;
}

}  // namespace pcanon
