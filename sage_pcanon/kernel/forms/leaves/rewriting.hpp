// Localised morphisms into the Bott-Samelson object of a reduced word, as the word is rewritten.
//
// With x_k the element that a subexpression has reached after letter k, the coefficients are
//   1 / x_k(alpha_s), for a letter s that a comultiplication adds;
//   z(pi) / the product of the x_k(alpha), for a braid move, to each run of bits with the same
//     end z, where pi is the product of the positive roots of the dihedral group;
//   1, for a letter that is merged into the block that follows.
#pragma once

#include <algorithm>

#include "forms/leaves/bits.hpp"
#include "forms/leaves/chambers.hpp"

namespace pcanon {

// For a run of bits on sts..., the runs on tst... with the same product.
const std::vector<unsigned>& braid_targets(int m, unsigned run);

template <class Subexpression>
class Rewriting {
 public:
  struct Term {
    std::uint32_t source;
    Subexpression bits;
    Residue value;
  };

  Rewriting(Chambers& chambers, Control& control, Word start)
      : word(std::move(start)), chambers_(chambers), field_(chambers.field()), control_(control) {}

  Word word;
  std::vector<Term> terms;

  // Where the first letters of a subexpression lead.
  Chamber walk(const Subexpression& bits, int letters) {
    Chamber y = Chambers::kStart;
    for (int k = 0; k < letters; ++k)
      if (bits.get(k)) y = chambers_.times(y, word[k]);
    return y;
  }

  // Moves letters out of the word, which spells y, until it spells the bottom of a coset.
  // Afterwards the terms are sorted, and no two have the same source and bits.
  void shorten(Chamber y, Mask block) {
    for (int k = size(); k-- > 0;) {
      const int s = word[k];
      if (!(block & chambers_.descents(y) & bit(s))) continue;
      bring_to_end(size(), s);
      word.pop_back();
      for (Term& term : terms) term.bits.set(size(), false);
      y = chambers_.times(y, s);
      k = size();
      merged_ = false;
    }
    merge();
  }

 private:
  int size() const { return static_cast<int>(word.size()); }

  // s is a descent of the first `end` letters.
  void bring_to_end(int end, int s) {
    const int t = word[end - 1];
    if (t == s) return;
    const int m = chambers_.order(s, t);
    for (int k = 1; k < m; ++k) bring_to_end(end - k, k % 2 ? s : t);
    if (m == 2)
      commute(end - 2);
    else
      braid(end - m, m);
  }

  void commute(int at) {
    for (Term& term : terms) {
      const bool first = term.bits.get(at);
      term.bits.set(at, term.bits.get(at + 1));
      term.bits.set(at + 1, first);
    }
    std::swap(word[at], word[at + 1]);
  }

  void braid(int at, int m) {
    if (!merged_) merge();
    const int letters[] = {word[at + 1], word[at]};
    images_.clear();
    for (const Term& term : terms) {
      const unsigned run = term.bits.get_run(at, m);
      if (run + 1 == 1u << m)
        images_.push_back(term);
      else
        braid_term(term, at, m, letters, run);
      if (images_.size() % 4096 == 0) control_.poll();
    }
    for (int k = 0; k < m; ++k) word[at + k] = letters[k % 2];
    terms.swap(images_);
  }

  void braid_term(const Term& term, int at, int m, const int* letters, unsigned run) {
    const Chamber start = walk(term.bits, at);
    Chamber y = start;
    for (int k = 0; k < m; ++k)
      if (run >> k & 1) y = chambers_.times(y, word[at + k]);
    Residue scaled = term.value;
    for (int k = 0; k < m; ++k) {
      scaled = field_.multiply(scaled, chambers_.root(y, letters[k % 2]));
      if ((y = chambers_.times(y, letters[k % 2])) == Chambers::kWall) return;
    }
    for (unsigned target : braid_targets(m, run)) {
      Term image{term.source, term.bits, scaled};
      image.bits.set_run(at, m, target);
      y = start;
      for (int k = 0; k < m; ++k) {
        if (target >> k & 1) y = chambers_.times(y, letters[k % 2]);
        image.value = field_.multiply(image.value, chambers_.inverse_root(y, letters[k % 2]));
      }
      images_.push_back(image);
    }
    merged_ = false;
  }

  void merge() {
    std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
      return a.source != b.source ? a.source < b.source : a.bits < b.bits;
    });
    std::size_t kept = 0;
    for (std::size_t i = 0; i < terms.size();) {
      Term sum = terms[i];
      while (++i < terms.size() && terms[i].source == sum.source && terms[i].bits == sum.bits)
        sum.value = field_.add(sum.value, terms[i].value);
      if (sum.value) terms[kept++] = sum;
    }
    terms.resize(kept);
    merged_ = true;
  }

  Chambers& chambers_;
  const Field& field_;
  Control& control_;
  std::vector<Term> images_;
  bool merged_ = true;
};

}  // namespace pcanon
