// The loops of lane_ring.hpp, written once for all paths.
//
// A path includes this inside an unnamed namespace, after it has defined PCANON_TARGET, kRegisters
// and a struct Lanes with the members of OneLane. N is the number of limbs, or 0 where it is known
// only at run time.
#pragma once

static_assert(FLT_EVAL_METHOD == 0, "doubles must be rounded to 53 bits");

#define PCANON_INLINE PCANON_TARGET __attribute__((always_inline)) inline
// A loop that is unrolled, so that the sums stay in registers.
#define PCANON_FOR(i, first, end) _Pragma("GCC unroll 10") for (int i = (first); i < (end); ++i)

// Single entries are the commonest operands, and a vector load would wait for their stores.
struct OneLane {
  static constexpr int kCount = 1;
  using Doubles = double;

  // Of these limbs `count` exist, at least one. A load may read up to kPadding past them.
  PCANON_INLINE static Doubles load(const Limb* limbs, int /*count*/) { return *limbs; }
  PCANON_INLINE static void store(Limb* limbs, Doubles values, int /*count*/) {
    *limbs = static_cast<Limb>(values);
  }
  PCANON_INLINE static Doubles spread(Limb limb) { return limb; }
  PCANON_INLINE static Doubles multiply_add(Doubles a, Doubles b, Doubles c) { return a * b + c; }
  // A bit for each entry that is not 0, where an entry has a limb in each of n planes.
  PCANON_INLINE static unsigned nonzero(const Limb* limbs, std::ptrdiff_t plane, int n,
                                        int /*count*/) {
    Limb any = 0;
    for (int k = 0; k < n; ++k) any |= limbs[k * plane];
    return any != 0;
  }
};

constexpr int kLanes = Lanes::kCount;
using Bits = std::uint64_t;  // one for each of kDepth rows of the right factor
constexpr int kDepth = 64;

constexpr int room_for(int n) { return n ? n : kMostLimbs; }

// How many vectors' sums fit the registers, beside one entry of the left factor.
constexpr int vectors_for(int n) {
  return n == 0 ? 1 : 5 * n < kRegisters ? 4 : 3 * n < kRegisters ? 2 : 1;
}

// Leaves the balanced remainder in `sum`, and returns the quotient.
template <class Doubles>
PCANON_INLINE Doubles carry_from(Doubles& sum, const LaneLayout& layout) {
  constexpr double kRound = 0x1.8p52;  // Adding it rounds to an integer.
  const Doubles quotient = ((sum - layout.bias) * layout.inverse + kRound) - kRound;
  sum -= quotient * static_cast<double>(layout.base);
  return quotient;
}

template <class Doubles>
PCANON_INLINE void carry_through(Doubles* sums, int n, const LaneLayout& layout) {
  PCANON_FOR (k, 0, n) {
    const Doubles carry = carry_from(sums[k], layout);
    if (k + 1 < n) sums[k + 1] += carry;
  }
}

// The entries of a row that are not 0, of up to kDepth.
PCANON_INLINE Bits nonzero(const Limb* row, std::ptrdiff_t plane, int n, int count) {
  if (count == 1) return OneLane::nonzero(row, plane, n, 1);
  Bits bits = 0;
  for (int j = 0; j < count; j += kLanes)
    bits |= Bits{Lanes::nonzero(row + j, plane, n, count - j)} << j;
  return count < kDepth ? bits & ((Bits{1} << count) - 1) : bits;
}

// out = a b, out += a b or out -= a b, for one row of out and up to kDepth rows of b.
template <class Word>
struct Combination {
  Limb* out;
  const Limb* a;
  const Word* b;
  std::ptrdiff_t out_plane, a_plane, b_plane, b_stride;
  Bits terms;  // the rows of b that contribute
  Mode mode;
};

template <class L, class Word>
PCANON_INLINE typename L::Doubles load(const Word* words, int count) {
  if constexpr (std::is_same_v<Word, Limb>) {
    return L::load(words, count);
  } else {
    typename L::Doubles values;
    std::memcpy(&values, words, sizeof values);
    return values;
  }
}

// With few sums, a multiply-add would wait for the one before. Then each term is summed apart.
template <bool kApart, class L, class Doubles>
PCANON_INLINE void add_product(Doubles* sums, const Doubles* a, const Doubles* b, int n) {
  PCANON_FOR (k, 0, n) {
    Doubles sum = kApart && k > 0 ? a[k] * b[0] : L::multiply_add(a[k], b[0], sums[k]);
    PCANON_FOR (i, 1, k + 1) sum = L::multiply_add(a[k - i], b[i], sum);
    sums[k] = kApart && k > 0 ? sums[k] + sum : sum;
  }
}

// Does a combination on V vectors from a column on. The last of them has `last` columns, or more.
template <int N, int V, class L, class Word>
PCANON_INLINE void combine(const LaneLayout& layout, const Combination<Word>& c, int column,
                           int last) {
  using Doubles = typename L::Doubles;
  const int n = N ? N : layout.limbs;
  const auto count = [last](int v) { return v + 1 < V ? L::kCount : last; };
  Limb* out = c.out + column;
  Doubles sums[V][room_for(N)], factor[room_for(N)];
  PCANON_FOR (v, 0, V)
    PCANON_FOR (k, 0, n) sums[v][k] = Doubles{};
  if (c.mode != Mode::kAssign)
    PCANON_FOR (v, 0, V)
      PCANON_FOR (k, 0, n) sums[v][k] = L::load(out + k * c.out_plane + v * L::kCount, count(v));
  Bits terms = c.terms;
  do {
    if (c.mode == Mode::kSubtract)
      PCANON_FOR (v, 0, V)
        PCANON_FOR (k, 0, n) sums[v][k] *= -1;
    for (int room = layout.terms; terms && room > 0; terms &= terms - 1, --room) {
      const int t = __builtin_ctzll(terms);
      const Word* row = c.b + t * c.b_stride + column;
      PCANON_FOR (k, 0, n) factor[k] = L::spread(c.a[t + k * c.a_plane]);
      PCANON_FOR (v, 0, V) {
        Doubles limbs[room_for(N)];
        PCANON_FOR (k, 0, n) limbs[k] = load<L>(row + k * c.b_plane + v * L::kCount, count(v));
        add_product<V*(N + 1) < 16, L>(sums[v], factor, limbs, n);
      }
    }
    if (c.mode == Mode::kSubtract)
      PCANON_FOR (v, 0, V)
        PCANON_FOR (k, 0, n) sums[v][k] *= -1;
    PCANON_FOR (v, 0, V) carry_through(sums[v], n, layout);
  } while (terms);
  PCANON_FOR (v, 0, V)
    PCANON_FOR (k, 0, n) L::store(out + k * c.out_plane + v * L::kCount, sums[v][k], count(v));
}

template <int N, class Word>
PCANON_TARGET __attribute__((noinline)) void combine_columns(const LaneLayout& layout,
                                                             const Combination<Word>& c,
                                                             int columns) {
  int j = 0;
  if constexpr (vectors_for(N) >= 4)
    for (; j + 3 * kLanes < columns; j += 4 * kLanes)
      combine<N, 4, Lanes>(layout, c, j, columns - j - 3 * kLanes);
  if constexpr (vectors_for(N) >= 2)
    for (; j + kLanes < columns; j += 2 * kLanes)
      combine<N, 2, Lanes>(layout, c, j, columns - j - kLanes);
  for (; j < columns; j += kLanes) combine<N, 1, Lanes>(layout, c, j, columns - j);
}

// After the first kDepth terms, an assignment has become an addition.
inline Mode mode_from(int first, Mode mode) {
  return first > 0 && mode == Mode::kAssign ? Mode::kAdd : mode;
}

// For large products: a strip of b is turned into doubles once for a band of rows, and stays in the
// nearest cache. Its rows that are 0 are skipped, as most blocks are triangular by degree.
template <int N>
PCANON_TARGET __attribute__((noinline)) void multiply_by_strips(const LaneLayout& layout,
                                                                const View& out, const View& a,
                                                                const View& b, Mode mode) {
  constexpr int kBand = 128, kWidth = vectors_for(N) * kLanes;
  Bits terms[kBand];
  Lanes::Doubles strip[kDepth][N][vectors_for(N)];
  for (int top = 0; top < out.rows; top += kBand)
    for (int first = 0; first < a.columns; first += kDepth) {
      const int height = std::min(kBand, out.rows - top);
      const int depth = std::min(kDepth, a.columns - first);
      Bits used = 0;
      for (int i = 0; i < height; ++i)
        used |= terms[i] = nonzero(a.at(top + i, first), a.plane, N, depth);
      for (int j = 0; j < out.columns; j += kWidth) {
        const int width = std::min(kWidth, out.columns - j);
        Bits present = 0;
        for (Bits rest = used; rest; rest &= rest - 1) {
          const int t = __builtin_ctzll(rest);
          const Limb* row = b.at(first + t, j);
          if (!nonzero(row, b.plane, N, width)) continue;
          present |= Bits{1} << t;
          for (int v = 0; v * kLanes < width; ++v)
            PCANON_FOR (k, 0, N)
              strip[t][k][v] = Lanes::load(row + k * b.plane + v * kLanes, width - v * kLanes);
        }
        Combination<double> c{nullptr,    nullptr, reinterpret_cast<double*>(strip),
                              out.plane,  a.plane, kWidth,
                              N * kWidth, 0,       mode_from(first, mode)};
        for (int i = 0; i < height; ++i) {
          c.out = out.at(top + i, j);
          c.a = a.at(top + i, first);
          c.terms = terms[i] & present;
          if (c.terms || c.mode == Mode::kAssign) combine_columns<N>(layout, c, width);
        }
      }
    }
}

template <int N>
PCANON_TARGET void multiply(const LaneLayout& layout, const View& out, const View& a, const View& b,
                            Mode mode) {
  if constexpr (N > 0)
    if (out.rows >= 12 && a.columns >= 16 && out.columns >= 16)
      return multiply_by_strips<N>(layout, out, a, b, mode);
  for (int i = 0; i < out.rows; ++i)
    for (int first = 0; first < a.columns; first += kDepth) {
      const Limb* row = a.at(i, first);
      const Bits terms =
          nonzero(row, a.plane, N ? N : layout.limbs, std::min(kDepth, a.columns - first));
      const Combination<Limb> c{out.at(i, 0), row,     b.at(first, 0),
                                out.plane,    a.plane, b.plane,
                                b.stride,     terms,   mode_from(first, mode)};
      if (!terms && c.mode != Mode::kAssign) continue;
      if (out.columns == 1)
        combine<N, 1, OneLane>(layout, c, 0, 1);
      else
        combine_columns<N>(layout, c, out.columns);
    }
}

PCANON_TARGET inline bool drop_limb(const LaneLayout& layout, const View& block, int factor) {
  const double scale = factor;
  for (int i = 0; i < block.rows; ++i)
    for (int j = 0; j < block.columns; j += kLanes) {
      Limb* entry = block.at(i, j);
      const int left = block.columns - j;
      Lanes::Doubles sum = Lanes::load(entry, left) * scale, carry = carry_from(sum, layout);
      for (int lane = 0; lane < kLanes && lane < left; ++lane)
        if (sum[lane] != 0) return false;
      for (int k = 1; k <= layout.limbs; ++k, entry += block.plane) {
        sum = k < layout.limbs ? carry + Lanes::load(entry + block.plane, left) * scale : carry;
        carry = carry_from(sum, layout);
        Lanes::store(entry, sum, left);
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
