#include "arithmetic/natural.hpp"

#include <algorithm>
#include <cmath>

namespace pcanon {
namespace {

// n -= factor * d * 2^(32 * offset), which must not be negative.
void subtract_multiple(Natural& n, const Natural& d, std::uint32_t factor, std::size_t offset) {
  std::uint64_t owed = 0;
  for (std::size_t i = 0; i < d.size() || owed; ++i) {
    if (i < d.size()) owed += std::uint64_t{d[i]} * factor;
    const auto low = static_cast<std::uint32_t>(owed);
    owed = (owed >> 32) + (n[offset + i] < low);
    n[offset + i] -= low;
  }
}

bool holds_multiple(const Natural& n, const Natural& d, std::size_t offset) {
  if (n[offset + d.size()]) return true;
  const auto top = std::make_reverse_iterator(n.begin() + offset + d.size());
  return !std::lexicographical_compare(top, top + d.size(), d.rbegin(), d.rend());
}

}  // namespace

Natural to_natural(std::uint64_t n) {
  Natural words{static_cast<std::uint32_t>(n), static_cast<std::uint32_t>(n >> 32)};
  trim(words);
  return words;
}

double log2_of(const Natural& n) {
  const double next = n.size() > 1 ? std::ldexp(n[n.size() - 2], -32) : 0;
  return 32.0 * static_cast<double>(n.size() - 1) + std::log2(n.back() + next);
}

void trim(Natural& n) {
  while (!n.empty() && n.back() == 0) n.pop_back();
}

void add_product(Natural& sum, const Natural& a, const Natural& b) {
  sum.resize(std::max(sum.size(), a.size() + b.size()) + 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    std::uint64_t carry = 0;
    for (std::size_t j = 0; j < b.size() || carry; ++j, carry >>= 32) {
      carry += sum[i + j] + (j < b.size() ? std::uint64_t{a[i]} * b[j] : 0);
      sum[i + j] = static_cast<std::uint32_t>(carry);
    }
  }
  trim(sum);
}

Natural difference(Natural a, const Natural& b) {
  subtract_multiple(a, b, 1, 0);
  trim(a);
  return a;
}

// Long division. Two leading words of the divisor give each digit, too small by at most 2.
Natural reduce(Natural& n, const Natural& divisor) {
  const std::size_t k = divisor.size();
  if (n.size() < k) return {};
  const auto leading = [k](const Natural& a, std::size_t offset, std::size_t top) {
    __uint128_t value = 0;
    for (std::size_t i = top + 1; i-- > (k > 1 ? k - 2 : 0);) value = value << 32 | a[offset + i];
    return value;
  };
  const __uint128_t estimate = leading(divisor, 0, k - 1) + (k > 2);
  Natural quotient(n.size() - k + 1);
  n.push_back(0);
  for (std::size_t i = quotient.size(); i-- > 0;) {
    quotient[i] = static_cast<std::uint32_t>(leading(n, i, k) / estimate);
    subtract_multiple(n, divisor, quotient[i], i);
    for (; holds_multiple(n, divisor, i); ++quotient[i]) subtract_multiple(n, divisor, 1, i);
  }
  trim(n);
  trim(quotient);
  return quotient;
}

}  // namespace pcanon
