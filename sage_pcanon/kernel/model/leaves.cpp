// Computing the blocks of leaves that were traced. Those at one site are stacked, and share their
// products with the site's matrices.
#include "model/leaves.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/checked.hpp"

namespace pcanon {
namespace {

// A thread takes this much work at a time, in products of entries.
constexpr double kWorkInShare = 2e5;
// A stack is cut only after so many rows, which repay unpacking the site's matrices.
constexpr int kRowsInStack = 128;

// The numbers of the blocks, by their sites.
std::vector<std::uint32_t> by_site(const LeafBatch& batch) {
  std::size_t sites = 0;
  for (const auto& block : batch.blocks) sites = std::max<std::size_t>(sites, block.costalk + 1);
  std::vector<std::uint32_t> next(sites + 1), order(batch.blocks.size());
  for (const auto& block : batch.blocks) ++next[block.costalk + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (std::uint32_t b = 0; b < order.size(); ++b) order[next[batch.blocks[b].costalk]++] = b;
  return order;
}

}  // namespace

// The last matrices that were unpacked. The blocks of a stack come by their sources.
class Leaves::Recent {
 public:
  explicit Recent(const Context& context) : context_(context) {}

  // The view lasts through the next call.
  View read(const Costalk& costalk, int part) {
    if (!costalk.is_large()) return costalk[part];
    auto entry = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& held) {
      return held.costalk == &costalk && held.part == part;
    });
    if (entry == entries_.end()) {
      constexpr std::size_t kHeld = 8;
      entries_.reserve(kHeld);
      entry = entries_.size() < kHeld
                  ? entries_.emplace(entries_.end())
                  : std::min_element(
                        entries_.begin(), entries_.end(),
                        [](auto& a, auto& b) { return a.last_use < b.last_use; });
      *entry = {&costalk, part, 0, context_.read(costalk, part)};
    }
    entry->last_use = ++uses_;
    return entry->matrix;
  }

 private:
  struct Entry {
    const Costalk* costalk;
    int part;
    std::size_t last_use;
    Matrix matrix;
  };
  const Context& context_;
  std::vector<Entry> entries_;
  std::size_t uses_ = 0;
};

Leaves::Leaves(const Context& context, Element u, int s) : context_(context) {
  levels_.push_back({u, s});
}

void Leaves::request_leaf(const Pair& source, int row) {
  const auto next = checked_cast<std::uint32_t>(requests());
  levels_.front().leaves.push_back({&source, row, next, next});
}

std::uint32_t Leaves::request_block(const Pair& site, const Costalk& from, bool lower_only) {
  Level& top = levels_.front();
  top.blocks.push_back({&site, &from});
  top.blocks.back().slots[kUpper].wanted = !lower_only;
  return (top.leaves.back().end = checked_cast<std::uint32_t>(requests())) - 1;
}

void Leaves::compute() {
  while (!levels_.back().blocks.empty()) levels_.push_back(trace(levels_.back()));
  for (std::size_t depth = levels_.size() - 1; depth-- > 1;) {
    fill(depth);
    levels_.pop_back();
  }
}

void Leaves::fill(std::size_t depth) {
  Level& level = levels_[depth];
  LeafBatch& batch = *level.batch;
  const std::vector<std::uint32_t> order = by_site(batch);
  std::vector<Numbers> cuts{order.data()};
  double total = 0, work = 0;
  int rows = 0;
  const Pair* last = nullptr;
  for (const std::uint32_t& b : order) {
    const Block& block = level.blocks[b];
    const bool new_site = std::exchange(last, block.site) != block.site;
    if (work >= kWorkInShare && (new_site || rows >= kRowsInStack))
      cuts.push_back(&b), total += std::exchange(work, 0), rows = 0;
    const double height = block.from->rank(), width = block.site->translated_rank();
    rows = (new_site ? 0 : rows) + block.from->rank();
    work += 300 + height * width * (20 + width / 4);
  }
  cuts.push_back(order.data() + order.size());

  batch.stores.resize(cuts.size() - 1);
  std::atomic<std::size_t> size{200 + batch.blocks.size() * sizeof(LeafBatch::Block) +
                                batch.leaves.size() * sizeof(LeafBatch::Leaf)};
  context_.for_each(batch.stores.size(), total + work, [&](std::size_t k) {
    size += fill_share(depth, cuts[k], cuts[k + 1], batch.stores[k]);
  });
  batch.bytes = static_cast<std::int64_t>(size);
  context_.cache.offer(levels_[depth - 1].parent, level.batch);
}

// Packs the blocks into the store, and returns its size.
std::size_t Leaves::fill_share(std::size_t depth, Numbers first, Numbers end, Bytes& store) const {
  const Level& level = levels_[depth];
  const std::size_t limbs = context_.ring.limbs();
  const auto site_of = [&](Numbers b) {
    return static_cast<const Costalk*>(level.blocks[*b].site);
  };
  std::size_t most = 0, size = 0;
  for (Numbers b = first; b != end; ++b)
    most += limbs * level.blocks[*b].from->rank() * site_of(b)->rank() + 8;
  context_.reserve(most);
  const auto room = scratch<Byte>(room_to_pack(most));
  std::vector<std::pair<std::uint32_t, std::size_t>> places;
  for (Numbers b = first, stop = first; b != end;) {
    while (stop != end && site_of(stop) == site_of(b)) ++stop;
    const Matrix stack = truncate(depth, b, stop);
    for (int row = 0; b != stop; row += level.blocks[*b++].from->rank()) {
      const int rows = level.blocks[*b].from->rank();
      const Matrix block = rows == stack.rows ? Matrix::borrowing(stack)
                                              : context_.clone(stack.row_range(row, rows));
      const std::size_t count = block.plane * limbs;
      const std::size_t packed = pack(block.data, count, context_.packing.width, &room[size]);
      if (packed > bytes_for_bits(count)) places.emplace_back(*b, size), size += packed;
    }
  }
  store = copy_of(room.get(), size);
  for (const auto& [b, place] : places) level.batch->blocks[b].packed = &store[place];
  return size + kSpareBytes;
}

void Leaves::localise(std::size_t depth, const Block& block, int side, const View& out,
                      Recent& recent) const {
  const Slot& slot = block.slots[side];
  const Byte* packed = slot.cached;
  if (slot.block != kNone) {
    const Level& below = levels_[depth + 1];
    packed = below.batch->blocks[below.shares[slot.share] + slot.block].packed;
  }
  if (!packed) return context_.clear(out);
  const Matrix leaf = context_.blank(slot.via->rank(), out.columns);
  unpack(packed, leaf.plane * context_.ring.limbs(), context_.packing.width, leaf.data);
  if (slot.first == kNone && slot.second == kNone) return context_.copy(out, leaf);
  if (slot.first == kNone) return context_.multiply(out, recent.read(*slot.via, slot.second), leaf);
  const View first = recent.read(*block.from, slot.first);
  if (slot.second == kNone) return context_.multiply(out, first, leaf);
  const View second = recent.read(*slot.via, slot.second);
  const double a = first.rows, b = second.rows, c = leaf.rows, d = leaf.columns;
  if (a * c * (b + d) <= b * d * (a + c))
    context_.multiply(out, context_.product(first, second), leaf);
  else
    context_.multiply(out, first, context_.product(second, leaf));
}

// The localised coordinates (A, B) are those of the vector ((A - B phi) / beta, B).
void Leaves::translate(std::size_t depth, Numbers first, Numbers end, const View& phi,
                       const View& out) const {
  const Level& level = levels_[depth];
  const Pair& site = *level.blocks[*first].site;
  const View lower = site.slot(out, kLower), upper = site.slot(out, kUpper);
  Recent recent(context_);
  for (int row = 0; first != end; ++first) {
    if ((end - first) % 64 == 0) context_.control.poll();
    const Block& block = level.blocks[*first];
    localise(depth, block, kLower, lower.row_range(row, block.from->rank()), recent);
    localise(depth, block, kUpper, upper.row_range(row, block.from->rank()), recent);
    row += block.from->rank();
  }
  context_.multiply(lower, upper, phi, Mode::kSubtract);
  context_.divide(lower, context_.roots.divisor(site.sides[kLower], level.letter));
}

Matrix Leaves::truncate(std::size_t depth, Numbers first, Numbers end) const {
  const std::vector<Block>& blocks = levels_[depth].blocks;
  const auto& site = *static_cast<const Costalk*>(blocks[*first].site);
  int rows = 0;
  for (Numbers b = first; b != end; ++b) rows += blocks[*b].from->rank();
  Matrix out = context_.blank(rows, site.rank());
  if (!std::all_of(first, end, [&](std::uint32_t b) { return blocks[b].is_identity; })) {
    const int rank = site.translated_rank(), killed = rank - site.rank();
    const Matrix room = context_.blank(rows, rank + killed);
    const View whole = room.column_range(0, rank), rest = room.column_range(rank, killed);
    translate(depth, first, end, context_.read(site, kPhi), whole);
    context_.pick_columns(out, whole, site.order());
    context_.pick_columns(rest, whole, site.order() + site.rank());
    if (killed) context_.multiply(out, rest, context_.read(site, kKilled), Mode::kAdd);
  }
  for (int row = 0; first != end; row += blocks[*first++].from->rank()) {
    const Block& block = blocks[*first];
    const View value = out.row_range(row, block.from->rank());
    if (block.is_identity) context_.set_identity(value);
    // No vector goes to one of higher degree. Of the many entries that this makes 0, the first in
    // each row is watched.
    for (int i = 0, j = 0; i < value.rows && !block.is_identity; ++i) {
      while (j < value.columns && site.degrees()[j] <= block.degree + block.from->degrees()[i]) ++j;
      if (j == value.columns) break;
      context_.watch(value.entry(i, j));
      context_.clear(value.block(i, j + 1, 1, value.columns - j - 1));
    }
  }
  return out;
}

void Leaves::read_rows(std::size_t first_request, const View& out) const {
  Recent recent(context_);
  for (int i = 0; i < out.rows && !out.empty(); ++i)
    localise(0, levels_.front().blocks[first_request + i], kLower, out.row_range(i, 1), recent);
}

void Leaves::read(const Requests& requests, const View& phi, const View& out) const {
  if (!requests.empty()) translate(0, requests.data(), requests.data() + requests.size(), phi, out);
}

}  // namespace pcanon
