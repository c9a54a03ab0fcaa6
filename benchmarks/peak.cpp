// Prints how many multiply-adds of doubles one core does in a second, in vectors of LANES, when
// nothing waits for memory or for another result.
#include <algorithm>
#include <cstdio>
#include <ctime>

using Doubles = double __attribute__((vector_size(8 * LANES)));

int main() {
  constexpr int kSums = 12, kRounds = 20'000'000;
  volatile double hidden = 0.5;  // So that the compiler cannot know the result.
  const Doubles half = Doubles{} + hidden;
  double best = 0;
  for (int trial = 0; trial < 5; ++trial) {
    Doubles sums[kSums];
    for (Doubles& sum : sums) sum = Doubles{} + hidden;
    const std::clock_t start = std::clock();
    for (int round = 0; round < kRounds; ++round)
      for (Doubles& sum : sums) sum = sum * half + half;
    for (const Doubles& sum : sums)
      for (int lane = 0; lane < LANES; ++lane) hidden = sum[lane];
    const double seconds = 1.0 * (std::clock() - start) / CLOCKS_PER_SEC;
    best = std::max(best, 1.0 * kRounds * kSums * LANES / seconds);
  }
  std::printf("%.0f\n", best);
}
