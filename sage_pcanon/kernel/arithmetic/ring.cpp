#include "arithmetic/ring.hpp"

#include <algorithm>
#include <stdexcept>

#include "arithmetic/lane_ring.hpp"
#include "arithmetic/wide_ring.hpp"

namespace pcanon {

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
  if (avx2_loops(1)) return {"avx2", "portable"};
  return {"portable"};
}

std::unique_ptr<Ring> make_ring(const Natural& p, int digits, const std::string& vector_path) {
  if (digits < 1) throw std::invalid_argument("the number of digits must be at least 1");
  if (p.empty() || p == Natural{1}) throw std::invalid_argument("p must be a prime");
  const auto paths = vector_paths();
  const std::string& path = vector_path.empty() ? paths.front() : vector_path;
  if (!std::count(paths.begin(), paths.end(), path))
    throw std::invalid_argument("this processor has no vector path '" + path + "'");
  const auto layout = lane_layout(p, digits);
  if (!layout) return make_wide_ring(p, digits);
  return make_lane_ring(*layout, *(path == "avx2" ? avx2_loops : portable_loops)(layout->limbs));
}

int round_up_digits(const Natural& p, int digits) {
  const auto layout = lane_layout(p, digits);
  if (!layout) return digits;
  const auto same_cost = [&](const auto& other) { return other && other->limbs == layout->limbs; };
  while (same_cost(lane_layout(p, digits + 1))) ++digits;
  return digits;
}

}  // namespace pcanon
