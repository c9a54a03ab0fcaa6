#include "model/roots.hpp"

namespace pcanon {

void Roots::extend(const Cosets& W, int max_length, const Arithmetic& arithmetic) {
  const Ring& ring = arithmetic.ring;
  rows_.resize(W.size());
  for (Element x = 0; x < W.size(); ++x) {
    if (rows_[x].values.data || W.length(x) > max_length) continue;
    arithmetic.control.poll();
    Row row{arithmetic.zeros(kParts, W.rank()), {}};
    for (int t = 0; t < W.rank(); ++t) {
      const View root = row.values.entry(kValue, t), unit = row.values.entry(kUnit, t);
      if (x == Cosets::kIdentity) {
        ring.set(root, W.neighbour(x, t) != Cosets::kOutside);
      } else {
        const int s = W.last_letter(x);
        arithmetic.copy(root, value(W.prefix(x), t));
        arithmetic.multiply(root, arithmetic.integer(W.cartan()[s][t]), value(W.prefix(x), s),
                            Mode::kSubtract);
      }
      // A root that vanishes modulo p^N does no harm until it is a divisor.
      const int valuation = row.valuations.emplace_back(ring.valuation(root));
      if (valuation == ring.digits()) continue;
      arithmetic.copy(unit, root);
      if (valuation > 0) ring.shift(unit, valuation);
      ring.invert(row.values.entry(kInverse, t), unit);
    }
    rows_[x] = std::move(row);
  }
}

}  // namespace pcanon
