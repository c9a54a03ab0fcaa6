// Elements of the Hecke algebra or its module, as lists of monomials.
#pragma once

#include "coxeter/cosets.hpp"

namespace pcanon {

// coefficient * v^degree * (the basis element of x)
struct Monomial {
  Element x;
  std::int32_t degree;
  std::int64_t coefficient;
};
using Expansion = std::vector<Monomial>;

// The expansions of many elements w, in the columns that Python receives.
struct Terms {
  Elements w, x;
  std::vector<std::int32_t> degree;
  std::vector<std::int64_t> coefficient;

  void add(Element of, const Monomial& monomial) {
    w.push_back(of);
    x.push_back(monomial.x);
    degree.push_back(monomial.degree);
    coefficient.push_back(monomial.coefficient);
  }
};

}  // namespace pcanon
