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

PCANON_TARGET inline Doubles load(const double* values) {
  Doubles vector;
  std::memcpy(&vector, values, sizeof vector);
  return vector;
}

// Part of one row of a product: nonzero entries of the left factor, and where their rows start.
template <int N>
struct Combination {
  int count;
  double coefficients[kMostTerms][room_for(N)];
  std::ptrdiff_t offsets[kMostTerms];

  // Takes entries of a's row i from `next` on, as many as may be added. Returns the first left.
  PCANON_TARGET int gather(const LaneLayout& layout, const View& a, int i, int next, int end,
                           Mode mode, std::ptrdiff_t stride) {
    const int n = N ? N : layout.limbs, most = layout.terms,
              sign = mode == Mode::kSubtract ? -1 : 1;
    const std::ptrdiff_t plane = a.plane;
    int taken = 0;
    for (; next < end && taken < most; ++next) {
      const Limb* entry = a.at(i, next);
      Limb any = 0;
      for (int k = 0; k < n; ++k) {
        any |= entry[k * plane];
        coefficients[taken][k] = sign * entry[k * plane];
      }
      offsets[taken] = next * stride;
      taken += any != 0;
    }
    count = taken;
    return next;
  }
};

// Adds a combination of rows to V vectors at `out`, of which `left` columns exist.
template <int N, int V, class Word>
PCANON_TARGET inline void combine(const LaneLayout& layout, const Combination<N>& c,
                                  const Word* rows, std::ptrdiff_t plane, Limb* out,
                                  std::ptrdiff_t out_plane, int left, bool fresh) {
  const int n = N ? N : layout.limbs;
  Doubles sums[V][room_for(N)], factor[room_for(N)];
  for (int v = 0; v < V; ++v)
    for (int k = 0; k < n; ++k)
      sums[v][k] = fresh ? Doubles{} : load(out + k * out_plane + v * kLanes);
  for (int t = 0; t < c.count; ++t) {
    const double* a = c.coefficients[t];
    for (int v = 0; v < V; ++v) {
      for (int k = 0; k < n; ++k) factor[k] = load(rows + c.offsets[t] + k * plane + v * kLanes);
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
  const double base = layout.base, inverse = layout.inverse;
  for (int v = 0; v < V; ++v) {
    Doubles carry{};
#pragma GCC unroll 12
    for (int k = 0; k < n; ++k) {
      Doubles sum = sums[v][k] + carry;
      carry = carry_from(sum, base, inverse);
      store(out + k * out_plane + v * kLanes, sum, left - v * kLanes);
    }
  }
}

// How many vectors' sums fit the registers.
constexpr int vectors_for(int n) { return n > 0 && n <= 4 ? 2 : 1; }

// For large products: a strip of b is turned into doubles once for a band of rows, and stays in the
// nearest cache.
template <int N>
PCANON_TARGET __attribute__((noinline)) void multiply_by_strips(const LaneLayout& layout,
                                                                const View& out, const View& a,
                                                                const View& b, Mode mode) {
  constexpr int kBand = 96 / N, V = vectors_for(N), kWidth = V * kLanes;
  Combination<N> band[kBand];
  alignas(sizeof(Doubles)) double strip[kMostTerms][N][kWidth] = {};
  for (int top = 0; top < out.rows; top += kBand)
    for (int first = 0; first < a.columns; first += layout.terms) {
      const int height = std::min(kBand, out.rows - top),
                depth = std::min(layout.terms, a.columns - first);
      const bool fresh = mode == Mode::kAssign && first == 0;
      int terms = 0;
      for (int i = 0; i < height; ++i) {
        band[i].gather(layout, a.column_range(first, depth), top + i, 0, depth, mode, N * kWidth);
        terms += band[i].count;
      }
      for (int j = 0; j < out.columns && (fresh || terms > 0); j += kWidth) {
        for (int t = 0; t < depth; ++t)
          for (int k = 0; k < N; ++k)
            for (int v = 0; v < V && j + v * kLanes < out.columns; ++v) {
              const Doubles values = load(b.at(first + t, j) + k * b.plane + v * kLanes);
              std::memcpy(&strip[t][k][v * kLanes], &values, sizeof values);
            }
        const int left = out.columns - j;
        for (int i = 0; i < height; ++i) {
          if (!fresh && band[i].count == 0) continue;
          if (left > kLanes)
            combine<N, V>(layout, band[i], &strip[0][0][0], kWidth, out.at(top + i, j), out.plane,
                          left, fresh);
          else
            combine<N, 1>(layout, band[i], &strip[0][0][0], kWidth, out.at(top + i, j), out.plane,
                          left, fresh);
        }
      }
    }
}

template <int N>
PCANON_TARGET void multiply(const LaneLayout& layout, const View& out, const View& a, const View& b,
                            Mode mode) {
  const int columns = out.columns, inner = a.columns;
  if constexpr (N > 0)
    if (out.rows >= 8 && inner >= 16 && columns >= 16)
      return multiply_by_strips<N>(layout, out, a, b, mode);
  Combination<N> c;
  for (int i = 0; i < out.rows; ++i) {
    Limb* row = out.at(i, 0);
    int next = 0;
    for (bool fresh = mode == Mode::kAssign; fresh || next < inner; fresh = false) {
      next = c.gather(layout, a, i, next, inner, mode, b.stride);
      if (c.count == 0 && !fresh) break;
      int j = 0;
      if constexpr (vectors_for(N) == 2)
        for (; j + kLanes < columns; j += 2 * kLanes)
          combine<N, 2>(layout, c, b.data + j, b.plane, row + j, out.plane, columns - j, fresh);
      for (; j < columns; j += kLanes)
        combine<N, 1>(layout, c, b.data + j, b.plane, row + j, out.plane, columns - j, fresh);
    }
  }
}

PCANON_TARGET inline bool drop_limb(const LaneLayout& layout, const View& block, int factor) {
  const double base = layout.base, inverse = layout.inverse, scale = factor;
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
