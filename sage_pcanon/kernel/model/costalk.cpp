#include "model/costalk.hpp"

#include "support/checked.hpp"

namespace pcanon {

Costalk::Costalk(const Pair& pair, int rank, bool main, int limbs)
    : Pair(pair), rank_(rank), main_(main) {
  std::int64_t end = rank + translated_rank();
  for (int part = 0; part < kParts; ++part) {
    offsets_[part] = checked_cast<std::uint32_t>(end);
    end += checked_multiply<std::int64_t>(std::int64_t{shape(part)[0]} * shape(part)[1], limbs);
  }
  offsets_[kParts] = checked_cast<std::uint32_t>(end);
}

}  // namespace pcanon
