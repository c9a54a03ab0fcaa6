// The roots x(alpha_s) modulo p^N, evaluated at alpha_s = 0 for s in I and 1 otherwise.
#pragma once

#include "arithmetic/arithmetic.hpp"
#include "coxeter/cosets.hpp"

namespace pcanon {

class Roots {
 public:
  // Evaluates the roots of every element met so far, up to a length.
  void extend(const Cosets& cosets, int max_length, const Arithmetic& arithmetic);

  View value(Element x, int s) const { return rows_[x].values.entry(kValue, s); }
  // The root without its power of p.
  View unit(Element x, int s) const { return rows_[x].values.entry(kUnit, s); }
  Divisor divisor(Element x, int s) const {
    return {rows_[x].valuations[s], rows_[x].values.entry(kInverse, s)};
  }

 private:
  enum { kValue, kUnit, kInverse, kParts };
  struct Row {
    Matrix values;
    std::vector<int> valuations;
  };
  std::vector<Row> rows_;
};

}  // namespace pcanon
