// The model's results and matrices as bytes. The manual's page on the model gives the layout.
// Lists are in the order of their words, so the bytes do not depend on the elements' numbers.
#include <utility>

#include "model/model.hpp"

namespace pcanon {
namespace {

// The degrees and the order of a large costalk, or all words of a small one.
struct NearWords {
  NearWords(const Costalk& costalk, int width)
      : count(costalk.near_count()),
        packed(new Byte[room_to_pack(count)]),
        size(pack(costalk.near_words(), count, width, packed.get())) {}

  std::size_t count;
  Bytes packed;
  std::size_t size;
};

// The bytes of a costalk's words that are not 0.
std::size_t present_bytes(const Costalk& costalk, const NearWords& near, int limbs) {
  std::size_t total = near.size - bytes_for_bits(near.count);
  for (int part = 0; costalk.is_large() && part < costalk.parts(); ++part)
    total += costalk.packed(part).size() - bytes_for_bits(costalk.entries(part) * limbs);
  return total;
}

// All words of a costalk are packed as one run.
void put_words(ByteWriter& out, const Costalk& costalk, const Packing& packing) {
  const NearWords near(costalk, packing.width);
  if (costalk.is_large())
    for (int part = 0; part < costalk.parts(); ++part)
      if (costalk.entries(part) && !costalk.packed(part).size())
        throw std::invalid_argument("a matrix was dropped after its last use");
  const std::size_t all_bits = bytes_for_bits(costalk.word_count(packing.limbs));
  auto* bits =
      reinterpret_cast<Byte*>(out.extend(all_bits + present_bytes(costalk, near, packing.limbs)));
  Byte* words = bits + all_bits;
  std::size_t first = 0;
  const auto append = [&](const Byte* packed, std::size_t count, std::size_t size) {
    put_bits(packed, count, bits, std::exchange(first, first + count));
    words = std::copy(packed + bytes_for_bits(count), packed + size, words);
  };
  append(near.packed.get(), near.count, near.size);
  for (int part = 0; costalk.is_large() && part < costalk.parts(); ++part) {
    const std::size_t count = costalk.entries(part) * packing.limbs;
    const PackedMatrix& matrix = costalk.packed(part);
    Scratch<Byte> room;
    append(matrix.bytes(count, packing.disk, room), count, matrix.size());
  }
}

// What put_words wrote. It is taken whole before any room is made for the words.
class StoredWords {
 public:
  StoredWords(ByteReader& in, std::size_t count, int width) : width_(width) {
    const std::size_t size = bytes_for_bits(count);
    bits_ = reinterpret_cast<const Byte*>(in.take(size));
    expect_sound(count % 8 == 0 || bits_[size - 1] >> count % 8 == 0);
    words_ = reinterpret_cast<const Byte*>(in.take(width * count_bits(bits_, size)));
  }

  void give_to(const Costalk& costalk, const Packing& packing) {
    unpack(next(costalk.near_count()).first.get(), costalk.near_count(), width_,
           costalk.near_words());
    for (int part = 0; costalk.is_large() && part < costalk.parts(); ++part)
      if (const std::size_t count = costalk.entries(part) * packing.limbs) {
        auto [packed, size] = next(count);
        costalk.packed(part).assign(std::move(packed), size, packing.now);
      }
  }

 private:
  // So many words, packed on their own, and the size of that.
  std::pair<Bytes, std::size_t> next(std::size_t count) {
    std::vector<Byte> bits(bytes_for_bits(count));
    take_bits(bits_, std::exchange(taken_, taken_ + count), count, bits.data());
    const std::size_t size = width_ * count_bits(bits.data(), bits.size());
    Bytes packed(new Byte[bits.size() + size + kSpareBytes]);
    std::copy_n(std::exchange(words_, words_ + size), size,
                std::copy(bits.begin(), bits.end(), packed.get()));
    return {std::move(packed), bits.size() + size};
  }

  const Byte *bits_, *words_;
  std::size_t taken_ = 0;
  int width_;
};

// Writes all of an object but the words of its costalks, and calls visit(costalk) in their place.
template <class Visit>
void put_object(RecordWriter& out, const Cosets& W, const Indecomposable& object, Visit&& visit) {
  for (const Splitting& splitting : object.splittings) {
    std::vector<const Costalk*> sorted;
    for (const Costalk& costalk : splitting.costalks()) sorted.push_back(&costalk);
    std::sort(sorted.begin(), sorted.end(),
              [&](auto a, auto b) { return W.precedes(a->upper(), b->upper()); });
    out.put_unsigned(splitting.letter());
    out.put_unsigned(sorted.size());
    for (const Costalk* costalk : sorted) {
      out.put_element(costalk->upper());
      for (int rank : {costalk->slot_ranks[kLower], costalk->slot_ranks[kUpper], costalk->rank()})
        out.put_unsigned(rank);
      visit(*costalk);
    }
  }
}

Costalk get_shape(RecordReader& in, const Cosets& W, int s, bool main, int limbs) {
  const Element upper = in.get_element();
  expect_sound(W.is_descent(upper, s));
  const auto get_rank = [&] { return static_cast<int>(in.get_below(1 << 20)); };
  const Pair pair{{W.neighbour(upper, s), upper}, {get_rank(), get_rank()}};
  const int rank = get_rank();
  const auto [m, n] = pair.slot_ranks;
  const double some_entries = 1.0 * rank * (m + n) + 1.0 * m * n;
  expect_sound(rank > 0 && rank <= m + n &&
               some_entries * limbs < 8 * static_cast<double>(in.remaining()));
  return Costalk(pair, rank, main, limbs);
}

Splitting get_splitting(RecordReader& in, const Cosets& W, Element w, bool main,
                        const Packing& packing) {
  const int s = static_cast<int>(in.get_below(W.rank()));
  expect_sound(W.is_descent(w, s));
  std::vector<StoredWords> stored;
  std::vector<Costalk> costalks;
  for (std::size_t count = in.get_count(); count > 0; --count) {
    const Costalk& costalk = costalks.emplace_back(get_shape(in, W, s, main, packing.limbs));
    expect_sound(W.length(costalk.upper()) <= W.length(w));
    stored.emplace_back(in, costalk.word_count(packing.limbs), packing.width);
  }
  Splitting splitting(s, W.neighbour(w, s), std::move(costalks));
  for (const Costalk& costalk : splitting.costalks()) {
    stored[splitting.index_of(costalk)].give_to(costalk, packing);
    for (int i = 0; i < costalk.translated_rank(); ++i)
      expect_sound(0 <= costalk.order()[i] && costalk.order()[i] < costalk.translated_rank());
    for (int i = 0; i < costalk.rank(); ++i)
      expect_sound(-W.length(w) <= costalk.degrees()[i] && costalk.degrees()[i] <= W.length(w));
  }
  return splitting;
}

}  // namespace

std::string Model::dump_results(const Elements& elements) const {
  RecordWriter out(*cosets_);
  for (Element w : elements) {
    out.put_element(w);
    out.put_unsigned(results_[w]->letter + 1);
    put_expansion(out, *cosets_, results_[w]->standard);
    put_expansion(out, *cosets_, results_[w]->canonical);
  }
  return out.bytes();
}

Elements Model::load_results(std::string_view bytes) {
  const Cosets& W = *cosets_;
  RecordReader in(bytes, *cosets_);
  Elements elements;
  while (in.remaining()) {
    const Element w = elements.emplace_back(in.get_element());
    const int letter = static_cast<int>(in.get_below(W.rank() + 1)) - 1;
    Character character{letter, get_expansion(in, W, w), get_expansion(in, W, w)};
    expect_sound((letter == Splitting::kNoLetter) == (p_.empty() || w == Cosets::kIdentity));
    if (letter != Splitting::kNoLetter) {
      expect_sound(W.is_descent(w, letter));
      for (const Monomial& term : character.standard) expect_sound(W.is_descent(term.x, letter));
    }
    expect_sound(is_self_dual_and_positive(W, w, character.canonical));
    make_room();
    store(w, std::move(character));
  }
  Control unlimited;
  take_images(unlimited);
  return elements;
}

std::string Model::dump_matrices(const Elements& elements) const {
  RecordWriter out(*cosets_);
  for (int n : {digits(), ring_->limbs(), lost_digits()}) out.put_unsigned(n);
  for (Element w : elements) {
    if (!has_matrices(w)) throw std::invalid_argument("an element has no matrices");
    out.put_element(w);
    if (p_.empty() || w == Cosets::kIdentity) continue;
    out.reserve(matrix_bytes(w));
    put_object(out, *cosets_, *objects_[w],
               [&](const Costalk& costalk) { put_words(out, costalk, packing()); });
  }
  return std::move(out).bytes();
}

// The places follow from the sizes, so the dump is gone through again without its words.
void Model::note_saved(Element w, const std::string& path, std::uint64_t end) {
  if (p_.empty() || w == Cosets::kIdentity || !has_matrices(w)) return;
  const int limbs = ring_->limbs();
  std::vector<std::pair<PackedMatrix*, PackedMatrix::Place>> places;
  RecordWriter out(*cosets_);
  std::uint64_t skipped = 0;
  out.put_element(w);
  put_object(out, *cosets_, *objects_[w], [&](const Costalk& costalk) {
    const NearWords near(costalk, ring_->bytes_per_limb());
    const std::uint64_t start = out.bytes().size() + skipped;
    const std::size_t all_bits = bytes_for_bits(costalk.word_count(limbs));
    PackedMatrix::Place place{0, 8 * start + near.count,
                              start + all_bits + near.size - bytes_for_bits(near.count)};
    for (int part = 0; costalk.is_large() && part < costalk.parts(); ++part) {
      places.emplace_back(&costalk.packed(part), place);
      const std::size_t count = costalk.entries(part) * limbs;
      place.first_bit += count;
      place.words_at += costalk.packed(part).size() - bytes_for_bits(count);
    }
    skipped += all_bits + present_bytes(costalk, near, limbs);
  });
  const std::uint64_t size = out.bytes().size() + skipped;
  if (size > end) throw std::invalid_argument("the matrices do not fit before that place");
  for (const auto& [matrix, place] : places)
    matrix->set_place(
        {disk_->add(path), place.first_bit + 8 * (end - size), place.words_at + end - size});
}

Elements Model::load_matrices(std::string_view bytes) {
  const Cosets& W = *cosets_;
  RecordReader in(bytes, *cosets_);
  if (in.get_unsigned() != static_cast<std::uint64_t>(digits()))
    throw std::invalid_argument("the stored matrices have another number of digits");
  expect_sound(in.get_unsigned() == static_cast<std::uint64_t>(ring_->limbs()));
  precision_->note_loss(static_cast<int>(in.get_below(digits() + 1)));
  Elements elements;
  while (in.remaining()) {
    const Element w = elements.emplace_back(in.get_element());
    if (!known(w))
      throw std::invalid_argument("matrices were loaded before their element's result");
    if (p_.empty() || w == Cosets::kIdentity) continue;
    auto object = std::make_unique<Indecomposable>();
    for (std::size_t k = 0; k < W.descents(w).size(); ++k) {
      const Splitting& splitting =
          object->splittings.emplace_back(get_splitting(in, W, w, k == 0, packing()));
      expect_sound((k == 0) == (splitting.letter() == results_[w]->letter));
      expect_sound(splitting.rank_at(w) == 1 &&
                   (k == 0 ? same_expansion(standard_character(splitting), results_[w]->standard)
                           : same_character(object->main(), splitting)));
    }
    make_room();
    drop_matrices(w);
    keep(w, std::move(object));
  }
  return elements;
}

}  // namespace pcanon
