// Fixed-width arithmetic that throws rather than wraps.
#pragma once

#include <stdexcept>

namespace pcanon {

[[noreturn]] inline void overflow() {
  throw std::overflow_error("a coefficient is too large for the kernel's integers");
}

template <class T>
T checked_add(T a, T b) {
  T sum;
  if (__builtin_add_overflow(a, b, &sum)) overflow();
  return sum;
}

template <class T>
T checked_multiply(T a, T b) {
  T product;
  if (__builtin_mul_overflow(a, b, &product)) overflow();
  return product;
}

template <class To, class From>
To checked_cast(From a) {
  To narrow;
  if (__builtin_add_overflow(a, From{0}, &narrow)) overflow();
  return narrow;
}

}  // namespace pcanon
