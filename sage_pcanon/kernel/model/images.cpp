#include "model/images.hpp"

#include <algorithm>

#include "coxeter/involutions.hpp"

namespace pcanon {

Images::Images(Cosets& cosets, const Characters& results, bool allowed)
    : cosets_(cosets), results_(results) {
  const auto all = involutions(cosets);
  for (std::size_t k = 1; k < all.size() && allowed; ++k)
    symmetries_.push_back({all[k], {Cosets::kIdentity}});
}

Element Images::image(Symmetry& symmetry, Element x, Control& control) {
  Elements& images = symmetry.images;
  if (std::size_t(x) >= images.size()) images.resize(cosets_.size(), -1);
  Elements chain;
  for (; images[x] < 0; x = cosets_.prefix(x)) chain.push_back(x);
  for (auto y = chain.rbegin(); y != chain.rend(); x = *y++)
    images[*y] = cosets_.times(images[x], symmetry.nodes[cosets_.last_letter(*y)], control);
  return images[x];
}

// Of two images, the one with the first word is built. In an affine group these lie on one side of
// a mirror, and so does most of what is below them.
Elements Images::choose(Elements missing, Control& control) {
  waiting_.clear();
  if (symmetries_.empty()) return missing;
  const auto precedes = [&](Element x, Element y) { return cosets_.precedes(x, y); };
  std::sort(missing.begin(), missing.end());
  missing.erase(std::unique(missing.begin(), missing.end()), missing.end());
  const auto is_asked = [&](Element x) {
    return std::binary_search(missing.begin(), missing.end(), x);
  };
  Elements rest;
  std::vector<Image> kept;
  for (Element w : missing) {
    control.poll();
    bool has_parents = true;
    for (int s : cosets_.descents(w))
      has_parents &= known(cosets_.neighbour(w, s)) || is_asked(cosets_.neighbour(w, s));
    const auto gives = [&](Symmetry& symmetry) {
      const Element source = image(symmetry, w, control);
      return has_parents && (known(source) || (is_asked(source) && precedes(source, w)));
    };
    const auto symmetry = std::find_if(symmetries_.begin(), symmetries_.end(), gives);
    if (symmetry == symmetries_.end())
      rest.push_back(w);
    else
      kept.push_back({w, symmetry->images[w], &*symmetry});
  }
  std::sort(kept.begin(), kept.end(), [&](auto& a, auto& b) { return precedes(b.w, a.w); });
  waiting_ = std::move(kept);
  return rest;
}

bool Images::is_due(const Image& image) const {
  const std::vector<int> descents = cosets_.descents(image.w);
  return known(image.source) && std::all_of(descents.begin(), descents.end(), [&](int s) {
           return known(cosets_.neighbour(image.w, s));
         });
}

// It is word for word what a step would store, with the same main letter.
Character Images::character_of(const Image& of, Control& control) {
  const auto moved = [&](const Monomial& term) {
    return Monomial{image(*of.symmetry, term.x, control), term.degree, term.coefficient};
  };
  const Character& source = *results_[of.source];
  Character character{descents_by_cost(cosets_, results_, of.w).front(), {}, {}};
  for (const Monomial& term : source.canonical) character.canonical.push_back(moved(term));
  character.standard.reserve(source.standard.size());
  for_all_terms(cosets_, source, [&](const Monomial& term) {
    if (cosets_.is_descent(term.x, of.symmetry->nodes[character.letter]))
      character.standard.push_back(moved(term));
  });
  if (of.symmetry->nodes[character.letter] != source.letter)
    std::stable_sort(character.standard.begin(), character.standard.end(),
                     [](const Monomial& a, const Monomial& b) { return a.x < b.x; });
  return character;
}

}  // namespace pcanon
