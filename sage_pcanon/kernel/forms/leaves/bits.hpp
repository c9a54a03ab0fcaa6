// A subexpression of a word: bit k says whether letter k is taken.
#pragma once

#include <array>
#include <cstdint>

namespace pcanon {

template <int Words>
struct Bits {
  static constexpr int kLetters = 64 * Words;
  std::array<std::uint64_t, Words> words{};

  bool get(int k) const { return words[place(k)] >> (k & 63) & 1; }
  void set(int k, bool taken) {
    std::uint64_t& word = words[place(k)];
    word = (word & ~(std::uint64_t{1} << (k & 63))) | std::uint64_t{taken} << (k & 63);
  }
  unsigned get_run(int first, int count) const {
    unsigned run = 0;
    for (int k = 0; k < count; ++k) run |= unsigned{get(first + k)} << k;
    return run;
  }
  void set_run(int first, int count, unsigned run) {
    for (int k = 0; k < count; ++k) set(first + k, run >> k & 1);
  }

  bool operator==(const Bits& other) const {
    return Words == 1 ? words[0] == other.words[0] : words == other.words;
  }
  bool operator<(const Bits& other) const {
    return Words == 1 ? words[0] < other.words[0] : words < other.words;
  }

 private:
  static int place(int k) { return Words == 1 ? 0 : k >> 6; }
};

}  // namespace pcanon
