// The ways in which a coefficient is settled, and how often each was used.
#pragma once

#include <array>
#include <cstdint>

namespace pcanon {

enum Way { kDescents, kInversion, kAutomorphisms, kStars, kParabolic, kPositivity, kForm, kWays };

constexpr const char* kWayNames[kWays] = {"descents",  "inversion",  "automorphisms", "stars",
                                          "parabolic", "positivity", "forms"};

using Allowed = std::array<bool, kWays>;
using Tally = std::array<std::int64_t, kWays>;

}  // namespace pcanon
