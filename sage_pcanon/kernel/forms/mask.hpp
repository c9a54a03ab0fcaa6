// Sets of generators, as bits.
#pragma once

#include <cstdint>

namespace pcanon {

using Mask = std::uint64_t;

constexpr Mask bit(int s) { return Mask{1} << s; }
inline int lowest(Mask set) { return __builtin_ctzll(set); }
constexpr bool contains(Mask set, Mask subset) { return (subset & ~set) == 0; }

// for (int s : Members{set})
struct Members {
  Mask rest;

  Members begin() const { return *this; }
  Members end() const { return {0}; }
  int operator*() const { return lowest(rest); }
  void operator++() { rest &= rest - 1; }
  bool operator!=(Members other) const { return rest != other.rest; }
};

}  // namespace pcanon
