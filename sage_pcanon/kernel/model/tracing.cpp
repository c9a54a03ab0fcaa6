// Following requests for leaves down the main parents.
#include <algorithm>
#include <cmath>

#include "model/leaves.hpp"
#include "support/checked.hpp"

namespace pcanon {
namespace {

// A thread takes at least so many blocks, and a Slot has a byte for the number of its share.
constexpr std::size_t kBlocksInShare = 500, kMostShares = 250;

}  // namespace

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

// Links the slots with these origins to blocks into the parent, and returns those not in the cache.
Leaves::Level Leaves::trace_share(Level& level, const Origin* first, const Origin* end, int share,
                                  const LeafCache::Batches& cached) const {
  const Splitting& target = context_.object(level.parent).main();
  Level below{target.parent(), target.letter(), {}, {}, std::make_shared<LeafBatch>()};
  struct Known {
    const Origin* origin = nullptr;  // the first with the name that this is known for
    LeafBatch* batch = nullptr;
    const Byte* packed = nullptr;
    std::int32_t block = kNone;
  };
  std::vector<Known> known(target.costalks().size());

  for (const Origin* next = first; first != end; first = next) {
    if ((end - first) % 64 == 0) context_.control.poll();
    for (const auto& batch : cached)
      batch->for_blocks_of(first->name, [&](const LeafBatch::Block& block) {
        known[block.costalk] = {first, batch.get(), block.packed, kNone};
      });
    const Costalk& start = target.costalks()[first->name.first];
    const Splitting& source = context_.object(start.upper()).by(target.letter());
    const int index = first->name.second;
    const bool is_identity = start.upper() == level.parent;
    const auto begin = static_cast<std::uint32_t>(below.blocks.size());
    for (; next != end && next->name == first->name; ++next)
      for (std::size_t b = next->leaf->begin; b < next->leaf->end; ++b)
        for (int side : {kLower, kUpper}) {
          const Costalk* site = route(*next, source, target, level.blocks[b], side);
          if (!site) continue;
          Slot& slot = level.blocks[b].slots[side];
          Known& place = known[target.index_of(*site)];
          if (place.origin != first) {
            place = {first, nullptr, nullptr, checked_cast<std::int32_t>(below.blocks.size())};
            below.blocks.push_back({site, slot.via, {}, start.degrees()[index], is_identity});
            below.batch->blocks.push_back({target.index_of(*site), nullptr});
          }
          if (place.batch && place.batch->last_use != context_.packing.now)
            place.batch->last_use = context_.packing.now;
          slot.cached = place.packed;
          slot.block = place.block;
          slot.share = static_cast<std::uint8_t>(share);
        }
    const auto stop = static_cast<std::uint32_t>(below.blocks.size());
    if (begin == stop) continue;
    below.leaves.push_back({&start, is_identity ? kNone : start.order()[index], begin, stop});
    below.batch->leaves.push_back({first->name, begin, stop});
  }
  return below;
}

Leaves::Level Leaves::trace(Level& level) const {
  const std::vector<Origin> sorted = origins(level, context_.object(level.parent).main());
  const std::size_t each = std::max(kBlocksInShare, level.blocks.size() / kMostShares + 1);
  std::vector<const Origin*> cuts{sorted.data()};
  for (std::size_t i = 1, blocks = 0; i < sorted.size(); ++i) {
    blocks += sorted[i - 1].leaf->end - sorted[i - 1].leaf->begin;
    if (blocks >= each && sorted[i].name != sorted[i - 1].name)
      cuts.push_back(&sorted[i]), blocks = 0;
  }
  cuts.push_back(sorted.data() + sorted.size());

  LeafCache::Batches cached = context_.cache.batches_into(level.parent);
  std::vector<Level> shares(cuts.size() - 1);
  context_.for_each(shares.size(), shares.size() > 1 ? HUGE_VAL : 0, [&](std::size_t k) {
    shares[k] = trace_share(level, cuts[k], cuts[k + 1], static_cast<int>(k), cached);
  });

  std::vector<std::uint32_t> first_blocks{0}, first_leaves{0};
  for (const Level& share : shares) {
    first_blocks.push_back(checked_cast<std::uint32_t>(first_blocks.back() + share.blocks.size()));
    first_leaves.push_back(checked_cast<std::uint32_t>(first_leaves.back() + share.leaves.size()));
  }
  Level below = std::move(shares[0]);
  LeafBatch& batch = *below.batch;
  below.blocks.reserve(first_blocks.back());
  batch.blocks.reserve(first_blocks.back());
  batch.leaves.reserve(first_leaves.back());
  for (std::size_t k = 1; k < shares.size(); ++k) {
    const Level share = std::move(shares[k]);
    below.blocks.insert(below.blocks.end(), share.blocks.begin(), share.blocks.end());
    batch.blocks.insert(batch.blocks.end(), share.batch->blocks.begin(), share.batch->blocks.end());
    for (std::size_t i = 0; i < share.leaves.size(); ++i) {
      Leaf& leaf = below.leaves.emplace_back(share.leaves[i]);
      leaf.begin += first_blocks[k], leaf.end += first_blocks[k];
      batch.leaves.push_back({share.batch->leaves[i].name, leaf.begin, leaf.end});
    }
  }
  batch.blocks.shrink_to_fit();
  batch.leaves.shrink_to_fit();
  below.shares = std::move(first_blocks);
  below.cached = std::move(cached);
  return below;
}

}  // namespace pcanon
