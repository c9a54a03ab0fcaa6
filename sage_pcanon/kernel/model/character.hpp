// The result for one element, and the checks that it passes before it is stored.
#pragma once

#include "coxeter/kazhdan_lusztig.hpp"
#include "model/translation.hpp"

namespace pcanon {

struct Character {
  int letter;           // of the main splitting
  Expansion standard;   // ^p h_{x,w}, for the x that have that letter as a descent
  Expansion canonical;  // ^p m_{x,w}

  // The sum of the squares of the costalks' ranks: a measure of the cost of building on it.
  double weight() const;
};

using Characters = std::vector<std::unique_ptr<Character>>;

// Calls visit on each monomial of the whole character, at the lower side of each pair too.
template <class Visit>
void for_all_terms(const Cosets& W, const Character& character, Visit&& visit) {
  for (const Monomial& term : character.standard) {
    visit(term);
    if (character.letter != Splitting::kNoLetter)
      visit(Monomial{W.neighbour(term.x, character.letter), term.degree + 1, term.coefficient});
  }
}

// The descents of w, whose parents must be known. Leaves are traced through the main splittings,
// so the main one, which comes first, has the smallest parent.
std::vector<int> descents_by_cost(const Cosets& cosets, const Characters& characters, Element w);

Expansion standard_character(const Splitting& splitting);

// Whether two splittings have the same degrees at every x.
bool same_character(const Splitting& a, const Splitting& b);

// Whether ^p b_u b_s is `standard` plus the summands that were split off.
bool character_identity_holds(const Cosets& cosets, const Characters& characters,
                              const Translation& product, const Expansion& standard);

// The rows of all x in `standard` with every descent of w must be prepared.
Expansion in_canonical_basis(const KazhdanLusztig& basis, Element w, const Expansion& standard);

// Whether an expansion in the canonical basis is self-dual and positive, with top term b_w.
bool is_self_dual_and_positive(const Cosets& cosets, Element w, const Expansion& canonical);

bool same_expansion(Expansion a, const Expansion& b);

}  // namespace pcanon
