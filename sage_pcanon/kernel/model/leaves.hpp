// Translating light leaves, for just the blocks that a step reads.
//
// A leaf into B_u B_s comes from one leaf into B_u, that from one leaf into the parent of u, and so
// on. Requests are traced down this tree as far as the blocks in the cache, and what they depend on
// is then computed from the bottom up. Leaves start at upper elements only: the others are these
// after a dot.
#pragma once

#include "model/indecomposable.hpp"

namespace pcanon {

class Leaves {
 public:
  using Requests = std::vector<std::uint32_t>;

  // The leaves into B_u B_s.
  Leaves(const Context& context, Element u, int s);

  // Asks for the leaf that is basis vector `row` at `source`. The pairs must outlive this object.
  void request_leaf(const Pair& source, int row);
  // Asks for its block at `site`, where its source has the costalk `from`, and numbers the request.
  // With lower_only, the upper slot is left out.
  std::uint32_t request_block(const Pair& site, const Costalk& from, bool lower_only = false);
  std::size_t requests() const { return levels_.front().blocks.size(); }

  void compute();

  // The lower slots of successive blocks of one row each, in localised coordinates.
  void read_rows(std::size_t first_request, const View& out) const;
  // Blocks at one site, one above the other, in the basis of the costalk of B_u B_s.
  void read(const Requests& requests, const View& phi, const View& out) const;

 private:
  static constexpr int kNone = -1;

  // A slot is (from[first]) (via[second]) (a block one level down). kNone is an identity.
  struct Slot {
    const Costalk* via = nullptr;  // null: the slot is 0
    const Byte* cached = nullptr;
    std::int32_t block = kNone;  // where it is not cached: its number within a share
    std::uint8_t share = 0;
    std::int8_t first = kNone, second = kNone;
    bool wanted = true;
  };
  struct Block {
    const Pair* site;
    const Costalk* from;
    std::array<Slot, 2> slots{};
    int degree = 0;
    bool is_identity = false;
  };
  struct Leaf {
    const Pair* source;
    int row;                   // kNone: the identity of the object itself
    std::uint32_t begin, end;  // its blocks
  };
  // The leaves into B_parent B_letter. Below the first level they are truncated, into the batch.
  struct Level {
    Element parent;
    int letter;
    std::vector<Leaf> leaves{};
    std::vector<Block> blocks{};
    std::shared_ptr<LeafBatch> batch{};
    // Threads trace a share of the leaves each. These are the first blocks of the shares.
    std::vector<std::uint32_t> shares{};
    // The batches from the cache that the level above reads.
    LeafCache::Batches cached{};
  };
  // The leaf into B_parent that a leaf comes from: by D0 from its upper side, or U1 from its lower.
  struct Origin {
    LeafName name;
    const Leaf* leaf;
    int side;
  };
  class Recent;
  using Numbers = const std::uint32_t*;

  // Down, in tracing.cpp.
  static std::vector<Origin> origins(const Level& level, const Splitting& target);
  static const Costalk* route(const Origin& origin, const Splitting& source,
                              const Splitting& target, Block& block, int side);
  Level trace_share(Level& level, const Origin* first, const Origin* end, int share,
                    const LeafCache::Batches& cached) const;
  Level trace(Level& level) const;

  // Up, in leaves.cpp.
  void fill(std::size_t depth);
  std::size_t fill_share(std::size_t depth, Numbers first, Numbers end, Bytes& store) const;
  void localise(std::size_t depth, const Block& block, int side, const View& out,
                Recent& recent) const;
  void translate(std::size_t depth, Numbers first, Numbers end, const View& phi,
                 const View& out) const;
  Matrix truncate(std::size_t depth, Numbers first, Numbers end) const;

  const Context& context_;
  std::vector<Level> levels_;
};

}  // namespace pcanon
