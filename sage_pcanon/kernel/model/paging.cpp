// Matrices that leave the memory: for good after their last use, or for their copy on the disk.
#include "model/model.hpp"

namespace pcanon {
namespace {

// A read from the disk costs as much as unpacking a few thousand bytes.
constexpr std::size_t kWorthReading = 1024;

}  // namespace

void Model::drop_spent(const Elements& elements) {
  const Cosets& W = *cosets_;
  const auto drop = [&](Element w, auto&& is_spent) {
    stored_bytes_ -= matrix_bytes(w);
    objects_[w]->for_packed([&](const Costalk& costalk, int part, PackedMatrix& matrix) {
      if (matrix.in_memory() && is_spent(costalk, part)) matrix.release();
    });
    stored_bytes_ += matrix_bytes(w);
  };
  const auto has_all_children = [&](Element u) {
    for (int s = 0; s < W.rank(); ++s)
      if (const Element us = W.neighbour(u, s);
          us == Cosets::kUnmet || (us > u && !has_matrices(us)))
        return false;
    return true;
  };
  for (Element w : elements) {
    if (p_.empty() || !has_matrices(w)) continue;
    // Leaves pass through main splittings only, and only the steps just above read a form.
    drop(w, [](const Costalk& costalk, int part) { return !costalk.main() && part <= kKilled; });
    for (int s : W.descents(w))
      if (const Element u = W.neighbour(w, s); has_matrices(u) && has_all_children(u))
        drop(u, [](const Costalk&, int part) { return part == kGram; });
  }
}

std::int64_t Model::spill(std::int64_t bytes, Control& control) {
  std::vector<PackedMatrix*> saved;
  for (const auto& object : objects_)
    if (object)
      object->for_packed([&](const Costalk&, int, PackedMatrix& matrix) {
        if (matrix.in_memory() && matrix.has_place() && matrix.size() >= kWorthReading)
          saved.push_back(&matrix);
      });
  std::stable_sort(saved.begin(), saved.end(),
                   [](auto a, auto b) { return a->last_use() < b->last_use(); });
  std::size_t count = 0;
  std::int64_t freed = 0;
  while (count < saved.size() && freed < bytes)
    freed += static_cast<std::int64_t>(saved[count++]->size());
  // A stop for want of memory must not keep this from making some.
  control.for_each_unwatched(count / 256 + 1, [&](std::size_t k) {
    for (std::size_t i = 256 * k; i < count && i < 256 * (k + 1); ++i) saved[i]->release();
  });
  return freed;
}

std::int64_t Model::spilled_bytes() const {
  std::int64_t total = 0;
  for (const auto& object : objects_)
    if (object)
      object->for_packed([&](const Costalk&, int, const PackedMatrix& matrix) {
        if (!matrix.in_memory()) total += static_cast<std::int64_t>(matrix.size());
      });
  return total;
}

}  // namespace pcanon
