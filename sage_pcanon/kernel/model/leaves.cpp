#include "model/leaves.hpp"

#include <algorithm>
#include <tuple>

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
  return View(words.get() + block.offset, block.from->rank(),
              static_cast<const Costalk*>(block.site)->rank());
}

// Links each slot of the level to the block of a leaf into its parent, and returns those blocks.
Leaves::Level Leaves::trace(Level& level) const {
  context_.control.poll();
  const Splitting& target = context_.object(level.parent).main();
  Level below{target.parent(), target.letter()};

  // A leaf from the upper side is D0 of a leaf from that side, and one from the lower side is U1.
  struct Origin {
    const Costalk* costalk;
    int index;
    const Leaf* leaf;
    int side;
  };
  std::vector<Origin> origins;
  for (const Leaf& leaf : level.leaves) {
    if (leaf.row == kNone) continue;
    const int lower_rank = leaf.source->slot_ranks[kLower], side = leaf.row >= lower_rank;
    const Origin origin{target.at(leaf.source->sides[side]), leaf.row - side * lower_rank, &leaf,
                        side};
    guarantee(origin.costalk && origin.index < origin.costalk->rank(), "a leaf has no origin");
    origins.push_back(origin);
  }
  std::sort(origins.begin(), origins.end(), [](const Origin& a, const Origin& b) {
    return std::tie(a.costalk, a.index) < std::tie(b.costalk, b.index);
  });

  std::vector<std::int32_t> latest(target.costalks().size(), kNone);  // the block at each costalk
  for (std::size_t i = 0; i < origins.size(); ++i) {
    const auto& [costalk, index, leaf, side] = origins[i];
    if (i % 64 == 63) context_.control.poll();
    if (i == 0 || origins[i - 1].costalk != costalk || origins[i - 1].index != index)
      below.leaves.push_back({costalk,
                              costalk->upper() == level.parent ? kNone : costalk->order()[index],
                              costalk->degrees()[index], below.blocks.size(), below.blocks.size()});
    Leaf& origin = below.leaves.back();
    const Splitting& source = context_.object(costalk->upper()).by(target.letter());
    const bool after_dot = leaf->source->sides[side] != costalk->upper();

    for (std::size_t b = leaf->begin; b < leaf->end; ++b) {
      Block& block = level.blocks[b];
      for (int k : {kLower, kUpper}) {
        Slot& slot = block.slots[k];
        if (!slot.wanted || !block.site->slot_ranks[k]) continue;
        if (side == kLower && !block.from->slot_ranks[k]) continue;
        const Element x = block.site->sides[k];
        const Costalk *via = source.at(x), *site = target.at(x);
        if (!via || !site) continue;
        if (origin.degree + via->degrees()[via->rank() - 1] < site->degrees()[0]) continue;
        const int via_side = side_of(*via, x);
        slot.via = via;
        slot.first = side == kLower ? kDown + k : block.from->main() ? kNone : kToMain + k;
        slot.second = after_dot ? kUp + via_side : via->main() ? kNone : kFromMain + via_side;
        std::int32_t& known = latest[target.index_of(*site)];
        if (known == kNone || std::size_t(known) < origin.begin) {
          known = checked_cast<std::int32_t>(origin.end++);
          below.blocks.push_back({site, via});
        }
        slot.block = known;
      }
    }
  }
  return below;
}

void Leaves::fill(std::size_t depth) {
  Level& level = levels_[depth];
  std::size_t size = 0;
  double work = 0;
  for (Block& block : level.blocks) {
    const std::size_t rows = block.from->rank(),
                      rank = static_cast<const Costalk*>(block.site)->rank();
    block.offset = size;
    size += rows * rank * context_.ring.limbs();
    work += 200 + static_cast<double>(rows * rank * (rows + rank));
  }
  if (size > 1 << 20) context_.control.reserve(size * sizeof(Limb));
  level.words.reset(new Limb[size + kPadding]);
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
}

void Leaves::localise(std::size_t depth, const Block& block, int side, const View& out) const {
  const Slot& slot = block.slots[side];
  if (slot.block == kNone) return context_.clear(out);
  const View leaf = levels_[depth + 1].value(slot.block);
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
  if (block.slots[kUpper].block != kNone) context_.multiply(lower, upper, phi, Mode::kSubtract);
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
