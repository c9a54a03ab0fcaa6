// What the kernel throws, beside std::invalid_argument for bad input.
#pragma once

#include <stdexcept>

namespace pcanon {

struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("the computation was stopped") {}
};

struct OutOfMemory : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct PrecisionExhausted : std::runtime_error {
  PrecisionExhausted() : std::runtime_error("more digits are needed") {}
};

// Matrices that were left to a file cannot be read from it.
struct MatricesLost : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A result breaks what theory guarantees.
struct Inconsistent : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void guarantee(bool holds, const char* otherwise) {
  if (!holds) throw Inconsistent(otherwise);
}

}  // namespace pcanon
