// The model's results and matrices as bytes. The manual's page on the model gives the layout.
// Lists are in the order of their words, so the bytes do not depend on the elements' numbers.
#include "model/model.hpp"

namespace pcanon {
namespace {

// Writes the nonzero ones of 8 words, and returns their mask. It has no branch to mispredict: each
// word is written, and a 0 is overwritten by the next. So it needs room for 32 bytes.
unsigned put_eight(const Limb* words, int width, char*& bytes) {
  unsigned bits = 0;
  char* at = bytes;
  for (int i = 0; i < 8; ++i) {
    const auto word = static_cast<std::uint32_t>(words[i]);
    for (int k = 0; k < 4; ++k) at[k] = static_cast<char>(word >> 8 * k);
    bits |= unsigned{word != 0} << i;
    at += width * (word != 0);
  }
  bytes = at;
  return bits;
}

// Two thirds of the words are 0. So a bit for each word comes first, and then the others alone.
void put_words(ByteWriter& out, const Limb* words, std::size_t count, int width) {
  const std::size_t masks = (count + 7) / 8, present = count - std::count(words, words + count, 0);
  char *mask = out.extend(masks + width * present), *bytes = mask + masks;
  const char* end = bytes + width * present;
  std::size_t first = 0;
  for (; end - bytes >= 32; first += 8)
    *mask++ = static_cast<char>(put_eight(words + first, width, bytes));
  for (; first < count; first += 8) {
    Limb rest[8] = {};
    char room[32], *filled = room;
    std::copy_n(words + first, std::min<std::size_t>(8, count - first), rest);
    *mask++ = static_cast<char>(put_eight(rest, width, filled));
    bytes = std::copy(room, filled, bytes);
  }
}

// What put_words wrote. It is taken whole before any room is made for the words.
class StoredWords {
 public:
  StoredWords(ByteReader& in, std::size_t count, int width)
      : masks_((count + 7) / 8), width_(width) {
    start_ = reinterpret_cast<const unsigned char*>(in.take(masks_));
    expect_sound(count % 8 == 0 || start_[masks_ - 1] >> count % 8 == 0);
    std::size_t present = 0;
    for (std::size_t i = 0; i < masks_; ++i) present += __builtin_popcount(start_[i]);
    in.take(width * present);
  }

  // The words must be 0 before.
  void copy_to(Limb* words) const {
    const unsigned char* bytes = start_ + masks_;
    for (std::size_t i = 0; i < masks_; ++i)
      for (unsigned bits = start_[i]; bits; bits &= bits - 1, bytes += width_) {
        const std::uint32_t top = width_ == 4 ? bytes[3] : bytes[2] < 0x80 ? 0 : 0xff;
        words[8 * i + __builtin_ctz(bits)] =
            static_cast<Limb>(bytes[0] | bytes[1] << 8 | bytes[2] << 16 | top << 24);
      }
  }

 private:
  const unsigned char* start_;
  std::size_t masks_;
  int width_;
};

void put_costalk(RecordWriter& out, const Costalk& costalk, const Ring& ring) {
  out.put_element(costalk.upper());
  for (int rank : {costalk.slot_ranks[kLower], costalk.slot_ranks[kUpper], costalk.rank()})
    out.put_unsigned(rank);
  put_words(out, costalk.words(), costalk.word_count(), ring.bytes_per_limb());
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

Splitting get_splitting(RecordReader& in, const Cosets& W, Element w, bool main, const Ring& ring) {
  const int s = static_cast<int>(in.get_below(W.rank()));
  expect_sound(W.is_descent(w, s));
  std::vector<StoredWords> stored;
  std::vector<Costalk> costalks;
  for (std::size_t count = in.get_count(); count > 0; --count) {
    const Costalk& costalk = costalks.emplace_back(get_shape(in, W, s, main, ring.limbs()));
    expect_sound(W.length(costalk.upper()) <= W.length(w));
    stored.emplace_back(in, costalk.word_count(), ring.bytes_per_limb());
  }
  Splitting splitting(s, W.neighbour(w, s), std::move(costalks));
  for (const Costalk& costalk : splitting.costalks()) {
    stored[splitting.index_of(costalk)].copy_to(costalk.words());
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
  return elements;
}

std::string Model::dump_matrices(const Elements& elements) const {
  RecordWriter out(*cosets_);
  for (int n : {digits(), ring_->limbs(), lost_digits()}) out.put_unsigned(n);
  for (Element w : elements) {
    if (!has_matrices(w)) throw std::invalid_argument("an element has no matrices");
    out.put_element(w);
    if (p_.empty() || w == Cosets::kIdentity) continue;
    for (const Splitting& splitting : objects_[w]->splittings) {
      std::vector<const Costalk*> sorted;
      for (const Costalk& costalk : splitting.costalks()) sorted.push_back(&costalk);
      std::sort(sorted.begin(), sorted.end(),
                [&](auto a, auto b) { return cosets_->precedes(a->upper(), b->upper()); });
      out.put_unsigned(splitting.letter());
      out.put_unsigned(sorted.size());
      for (const Costalk* costalk : sorted) put_costalk(out, *costalk, *ring_);
    }
  }
  return out.bytes();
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
          object->splittings.emplace_back(get_splitting(in, W, w, k == 0, *ring_));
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
