#include "arithmetic/ring.hpp"

#include <stdexcept>

#include "arithmetic/lane_ring.hpp"
#include "arithmetic/wide_ring.hpp"

namespace pcanon {
namespace {

constexpr struct {
  const char* name;
  std::optional<LaneLoops> (*loops)(int limbs);
} kPaths[] = {{"avx512", avx512_loops}, {"avx2", avx2_loops}, {"portable", portable_loops}};

}  // namespace

void Ring::lift_inverse(const View& inverse, const View& unit, int known) const {
  if (known >= digits_) return;
  const Matrix correction(1, 1, limbs_);
  for (; known < digits_; known *= 2) {
    set(correction, 2);
    multiply(correction, unit, inverse, Mode::kSubtract);
    multiply(inverse, correction, inverse, Mode::kAssign);
  }
}

std::vector<std::string> vector_paths() {
  std::vector<std::string> names;
  for (const auto& path : kPaths)
    if (path.loops(1)) names.push_back(path.name);
  return names;
}

std::unique_ptr<Ring> make_ring(const Natural& p, int digits, const std::string& vector_path) {
  if (digits < 1) throw std::invalid_argument("the number of digits must be at least 1");
  if (p.empty() || p == Natural{1}) throw std::invalid_argument("p must be a prime");
  const auto layout = lane_layout(p, digits);
  for (const auto& path : kPaths)
    if ((vector_path.empty() || vector_path == path.name) && path.loops(1))
      return layout ? make_lane_ring(*layout, *path.loops(layout->limbs))
                    : make_wide_ring(p, digits);
  throw std::invalid_argument("this processor has no vector path '" + vector_path + "'");
}

int round_up_digits(const Natural& p, int digits) {
  const auto layout = lane_layout(p, digits);
  if (!layout) return digits;
  const auto same_cost = [&](const auto& other) { return other && other->limbs == layout->limbs; };
  while (same_cost(lane_layout(p, digits + 1))) ++digits;
  return digits;
}

}  // namespace pcanon
