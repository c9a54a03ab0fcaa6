// The loops of lane_ring.hpp, written once for all paths.
//
// A path includes this inside an unnamed namespace, after it has defined PCANON_TARGET, kLanes,
// the types Doubles and Limbs of so many lanes, load() and to_limbs(). N is the number of limbs,
// or 0 where it is known only at run time.
#pragma once

static_assert(FLT_EVAL_METHOD == 0, "doubles must be rounded to 53 bits");
static_assert(kLanes <= kPadding);

constexpr int room_for(int n) { return n ? n : kMostLimbs; }

// Leaves the balanced remainder in `sum`, and returns the quotient.
PCANON_TARGET inline Doubles carry_from(Doubles& sum, double base, double inverse) {
  constexpr double kRound = 0x1.8p52;  // Adding it rounds to an integer.
  const Doubles quotient = (sum * inverse + kRound) - kRound;
  sum -= quotient * base;
  return quotient;
}

PCANON_TARGET inline void store(Limb* out, Doubles values, int count) {
  const Limbs limbs = to_limbs(values);
  if (count >= kLanes) {
    std::memcpy(out, &limbs, kLanes * sizeof(Limb));
    return;
  }
#pragma GCC unroll 4
  for (int lane = 0; lane < kLanes - 1; ++lane)
    if (lane < count) out[lane] = limbs[lane];
}

// One row of a product: nonzero entries of the left factor, and the rows that they multiply.
template <int N>
struct Combination {
  int count = 0;
  double coefficients[kMostTerms][room_for(N)];
  const Limb* rows[kMostTerms];
  std::ptrdiff_t row_plane, out_plane;
  double base, inverse;
};

// Adds the combination to V vectors of the row `out`, from column j; `left` columns remain.
template <int N, int V>
PCANON_TARGET inline void combine(const Combination<N>& c, int limbs, Limb* out, int j, int left,
                                  bool fresh) {
  const int n = N ? N : limbs;
  Doubles sums[V][room_for(N)], factor[room_for(N)];
  for (int v = 0; v < V; ++v)
    for (int k = 0; k < n; ++k)
      sums[v][k] = fresh ? Doubles{} : load(out + k * c.out_plane + j + v * kLanes);
  for (int t = 0; t < c.count; ++t) {
    const double* a = c.coefficients[t];
    for (int v = 0; v < V; ++v) {
      for (int k = 0; k < n; ++k) factor[k] = load(c.rows[t] + k * c.row_plane + j + v * kLanes);
#pragma GCC unroll 12
      for (int k = 0; k < n; ++k) {
        // Summed apart, so that only one addition a term waits for the term before.
        Doubles term = a[0] * factor[k];
#pragma GCC unroll 12
        for (int i = 1; i <= k; ++i) term += a[i] * factor[k - i];
        sums[v][k] += term;
      }
    }
  }
  for (int v = 0; v < V; ++v) {
    Doubles carry{};
#pragma GCC unroll 12
    for (int k = 0; k < n; ++k) {
      Doubles sum = sums[v][k] + carry;
      carry = carry_from(sum, c.base, c.inverse);
      store(out + k * c.out_plane + j + v * kLanes, sum, left - v * kLanes);
    }
  }
}

template <int N>
PCANON_TARGET void multiply(const LaneLayout& layout, const View& out, const View& a, const View& b,
                            Mode mode) {
  const int n = N ? N : layout.limbs, columns = out.columns, inner = a.columns;
  const int most = layout.terms, sign = mode == Mode::kSubtract ? -1 : 1;
  const std::ptrdiff_t a_plane = a.plane;
  Combination<N> c;
  c.row_plane = b.plane;
  c.out_plane = out.plane;
  c.base = layout.base;
  c.inverse = 1 / c.base;
  for (int i = 0; i < out.rows; ++i) {
    Limb* row = out.at(i, 0);
    int next = 0;
    for (bool fresh = mode == Mode::kAssign; fresh || next < inner; fresh = false) {
      int count = 0;
      for (; next < inner && count < most; ++next) {
        const Limb* entry = a.at(i, next);
        Limb any = 0;
        for (int k = 0; k < n; ++k) {
          any |= entry[k * a_plane];
          c.coefficients[count][k] = sign * entry[k * a_plane];
        }
        c.rows[count] = b.at(next, 0);
        count += any != 0;
      }
      c.count = count;
      if (count == 0 && !fresh) break;
      int j = 0;
      if constexpr (N > 0 && N <= 4)  // Two vectors' sums still fit the registers.
        for (; j + kLanes < columns; j += 2 * kLanes)
          combine<N, 2>(c, n, row, j, columns - j, fresh);
      for (; j < columns; j += kLanes) combine<N, 1>(c, n, row, j, columns - j, fresh);
    }
  }
}

PCANON_TARGET inline bool drop_limb(const LaneLayout& layout, const View& block, int factor) {
  const double base = layout.base, inverse = 1 / base, scale = factor;
  for (int i = 0; i < block.rows; ++i)
    for (int j = 0; j < block.columns; j += kLanes) {
      Limb* entry = block.at(i, j);
      const int left = block.columns - j;
      Doubles sum = load(entry) * scale, carry = carry_from(sum, base, inverse);
      for (int lane = 0; lane < kLanes && lane < left; ++lane)
        if (sum[lane] != 0) return false;
      for (int k = 1; k <= layout.limbs; ++k, entry += block.plane) {
        sum = k < layout.limbs ? carry + load(entry + block.plane) * scale : carry;
        carry = carry_from(sum, base, inverse);
        store(entry, sum, left);
      }
    }
  return true;
}

template <int N = 10>
LaneLoops loops_for(int limbs) {
  if constexpr (N > 0)
    if (limbs != N) return loops_for<N - 1>(limbs);
  return {multiply<N>, drop_limb};
}
