#include "model/leaves.hpp"

#include <algorithm>

#include "support/checked.hpp"

namespace pcanon {

Leaves::Leaves(const Context& context, Element u, int s) : context_(context) {
  levels_.push_back({u, s});
}

void Leaves::request_leaf(const Pair& source, int row) {
  Level& top = levels_.front();
  top.leaves.push_back({&source, row, 0, top.blocks.size(), top.blocks.size()});
}

std::size_t Leaves::request_block(const Pair& site, const Costalk& from, bool lower_only) {
  Level& top = levels_.front();
  top.blocks.push_back({&site, &from});
  top.blocks.back().slots[kUpper].wanted = !lower_only;
  return top.leaves.back().end++;
}

void Leaves::compute() {
  while (!levels_.back().blocks.empty()) levels_.push_back(trace(levels_.back()));
  for (std::size_t depth = levels_.size() - 1; depth-- > 1;) {
    fill(depth);
    levels_.pop_back();
  }
}

View Leaves::Level::value(std::size_t index) const {
  const Block& block = blocks[index];
  return View(batch->blocks[index].words, block.from->rank(),
              static_cast<const Costalk*>(block.site)->rank());
}

std::vector<Leaves::Origin> Leaves::origins(const Level& level, const Splitting& target) {
  std::vector<Origin> found;
  for (const Leaf& leaf : level.leaves) {
    if (leaf.row == kNone) continue;
    const int lower_rank = leaf.source->slot_ranks[kLower], side = leaf.row >= lower_rank;
    const Costalk* costalk = target.at(leaf.source->sides[side]);
    const int index = leaf.row - side * lower_rank;
    guarantee(costalk && index < costalk->rank(), "a leaf has no origin");
    found.push_back({{target.index_of(*costalk), index}, &leaf, side});
  }
  std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.name < b.name; });
  return found;
}

// Sets the maps by which one slot reaches the origin, a leaf from `source` to `target`. Returns the
// costalk of the target at which the origin is read, or null if the slot is 0.
const Costalk* Leaves::route(const Origin& origin, const Splitting& source, const Splitting& target,
                             Block& block, int side) {
  Slot& slot = block.slots[side];
  if (!slot.wanted || !block.site->slot_ranks[side]) return nullptr;
  if (origin.side == kLower && !block.from->slot_ranks[side]) return nullptr;
  const Element x = block.site->sides[side];
  const Costalk *via = source.at(x), *site = target.at(x);
  if (!via || !site) return nullptr;
  const Costalk& start = target.costalks()[origin.name.first];
  if (start.degrees()[origin.name.second] + via->degrees()[via->rank() - 1] < site->degrees()[0])
    return nullptr;
  const bool after_dot = origin.leaf->source->sides[origin.side] != start.upper();
  const int via_side = side_of(*via, x);
  slot.via = via;
  slot.first = origin.side == kLower ? kDown + side : block.from->main() ? kNone : kToMain + side;
  slot.second = after_dot ? kUp + via_side : via->main() ? kNone : kFromMain + via_side;
  return site;
}

// Links each slot of the level to a block into its parent, and returns those not in the cache.
Leaves::Level Leaves::trace(Level& level) const {
  const Splitting& target = context_.object(level.parent).main();
  Level below{target.parent(), target.letter(), {}, {}, std::make_shared<LeafBatch>()};
  const LeafCache::Batches cached = context_.cache.batches_into(level.parent);
  struct Known {
    const Origin* origin = nullptr;  // the first with the name that this is known for
    LeafBatch* batch = nullptr;
    Limb* words = nullptr;
    std::int32_t block = kNone;
  };
  std::vector<Known> known(target.costalks().size());

  const std::vector<Origin> sorted = origins(level, target);
  for (const Origin *first = sorted.data(), *end = first + sorted.size(), *next = first;
       first != end; first = next) {
    if ((first - sorted.data()) % 64 == 0) context_.control.poll();
    for (const auto& batch : cached)
      batch->for_blocks_of(first->name, [&](const LeafBatch::Block& block) {
        known[block.costalk] = {first, batch.get(), block.words, kNone};
      });
    const Costalk& start = target.costalks()[first->name.first];
    const Splitting& source = context_.object(start.upper()).by(target.letter());
    const std::size_t begin = below.blocks.size();
    for (; next != end && next->name == first->name; ++next)
      for (std::size_t b = next->leaf->begin; b < next->leaf->end; ++b)
        for (int side : {kLower, kUpper}) {
          const Costalk* site = route(*next, source, target, level.blocks[b], side);
          if (!site) continue;
          Slot& slot = level.blocks[b].slots[side];
          Known& place = known[target.index_of(*site)];
          if (place.origin != first) {
            place = {first, nullptr, nullptr, checked_cast<std::int32_t>(below.blocks.size())};
            below.blocks.push_back({site, slot.via});
            below.batch->blocks.push_back({target.index_of(*site), nullptr});
          }
          if (place.batch)
            place.batch->last_use.store(context_.cache.now(), std::memory_order_relaxed);
          slot.cached = place.words;
          slot.block = place.block;
        }
    if (begin == below.blocks.size()) continue;
    const int index = first->name.second;
    below.leaves.push_back({&start, start.upper() == level.parent ? kNone : start.order()[index],
                            start.degrees()[index], begin, below.blocks.size()});
    below.batch->leaves.push_back({first->name, begin, below.blocks.size()});
  }
  return below;
}

void Leaves::fill(std::size_t depth) {
  Level& level = levels_[depth];
  LeafBatch& batch = *level.batch;
  const auto words_of = [&](std::size_t b) { return level.value(b).plane * context_.ring.limbs(); };
  std::size_t size = kPadding;
  for (std::size_t b = 0; b < level.blocks.size(); ++b) size += words_of(b);
  batch.bytes = static_cast<std::int64_t>(size * sizeof(Limb) + 200 +
                                          batch.blocks.capacity() * sizeof(LeafBatch::Block) +
                                          batch.leaves.capacity() * sizeof(LeafBatch::Leaf));
  context_.reserve(size);
  batch.words.reset(new Limb[size]);
  Limb* free = batch.words.get();
  for (std::size_t b = 0; b < level.blocks.size(); free += words_of(b++))
    batch.blocks[b].words = free;

  const double work =
      300.0 * static_cast<double>(level.blocks.size()) + 5.0 * static_cast<double>(size);
  context_.for_each(level.leaves.size(), work, [&](std::size_t i) {
    const Leaf& leaf = level.leaves[i];
    for (std::size_t b = leaf.begin; b < leaf.end; ++b) {
      if (b % 16 == 15) context_.control.poll();
      if (leaf.row == kNone)
        context_.set_identity(level.value(b));
      else
        truncate(depth, leaf, b);
    }
  });
  context_.cache.offer(levels_[depth - 1].parent, level.batch);
}

void Leaves::localise(std::size_t depth, const Block& block, int side, const View& out) const {
  const Slot& slot = block.slots[side];
  if (!slot.via) return context_.clear(out);
  const View leaf(slot.cached ? slot.cached : levels_[depth + 1].batch->blocks[slot.block].words,
                  slot.via->rank(), out.columns);
  if (slot.first == kNone && slot.second == kNone) return context_.copy(out, leaf);
  if (slot.first == kNone) return context_.multiply(out, (*slot.via)[slot.second], leaf);
  const View first = (*block.from)[slot.first];
  if (slot.second == kNone) return context_.multiply(out, first, leaf);
  const View second = (*slot.via)[slot.second];
  const double a = first.rows, b = second.rows, c = leaf.rows, d = leaf.columns;
  if (a * c * (b + d) <= b * d * (a + c))
    context_.multiply(out, context_.product(first, second), leaf);
  else
    context_.multiply(out, first, context_.product(second, leaf));
}

// The localised coordinates (A, B) are those of the vector ((A - B phi) / beta, B).
void Leaves::translate(std::size_t depth, const Block& block, const View& phi,
                       const View& out) const {
  const Pair& site = *block.site;
  const View lower = site.slot(out, kLower), upper = site.slot(out, kUpper);
  localise(depth, block, kLower, lower);
  localise(depth, block, kUpper, upper);
  if (block.slots[kUpper].via) context_.multiply(lower, upper, phi, Mode::kSubtract);
  context_.divide(lower, context_.roots.divisor(site.sides[kLower], levels_[depth].letter));
}

void Leaves::truncate(std::size_t depth, const Leaf& leaf, std::size_t index) const {
  const Block& block = levels_[depth].blocks[index];
  const auto& site = *static_cast<const Costalk*>(block.site);
  const View out = levels_[depth].value(index), killed = site[kKilled];
  const int rank = site.translated_rank();
  const Matrix room = context_.blank(out.rows, rank + killed.rows);
  const View whole = room.column_range(0, rank), rest = room.column_range(rank, killed.rows);
  translate(depth, block, site[kPhi], whole);
  context_.pick_columns(out, whole, site.order());
  if (!killed.empty()) {
    context_.pick_columns(rest, whole, site.order() + site.rank());
    context_.multiply(out, rest, killed, Mode::kAdd);
  }
  // No vector goes to one of higher degree. Of the many entries that this makes 0, the first in
  // each row is watched.
  for (int i = 0, j = 0; i < out.rows; ++i) {
    while (j < out.columns && site.degrees()[j] <= leaf.degree + block.from->degrees()[i]) ++j;
    if (j == out.columns) break;
    context_.watch(out.entry(i, j));
    context_.clear(out.block(i, j + 1, 1, out.columns - j - 1));
  }
}

void Leaves::read_slot(std::size_t request, int side, const View& out) const {
  localise(0, levels_.front().blocks[request], side, out);
}

void Leaves::read(std::size_t request, const View& phi, const View& out) const {
  translate(0, levels_.front().blocks[request], phi, out);
}

}  // namespace pcanon
