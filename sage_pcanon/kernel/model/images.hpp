// Results that a symmetry of the diagram gives for nothing.
//
// It gives no matrices: those of an image would be in other bases than the steps choose. So an
// image is still built if a longer element needs it, and the two results are then compared.
#pragma once

#include "model/character.hpp"

namespace pcanon {

class Images {
 public:
  // Without `allowed`, no element is an image.
  Images(Cosets& cosets, const Characters& results, bool allowed);

  // Of some elements without results, keeps those that will be images of others, and returns the
  // rest. What was kept before is forgotten.
  Elements choose(Elements missing, Control& control);

  // Calls store(w, character) for each kept element whose time has come, the shortest first.
  template <class Store>
  void settle(Control& control, Store&& store) {
    for (; !waiting_.empty() && is_due(waiting_.back()); waiting_.pop_back())
      store(waiting_.back().w, character_of(waiting_.back(), control));
  }

 private:
  struct Symmetry {
    std::vector<int> nodes;
    Elements images;  // negative where it has not been asked for
  };
  struct Image {
    Element w, source;
    Symmetry* symmetry;
  };

  bool known(Element w) const { return std::size_t(w) < results_.size() && results_[w]; }
  Element image(Symmetry& symmetry, Element x, Control& control);
  bool is_due(const Image& image) const;
  Character character_of(const Image& image, Control& control);

  Cosets& cosets_;
  const Characters& results_;
  std::vector<Symmetry> symmetries_;
  std::vector<Image> waiting_;  // the shortest last
};

}  // namespace pcanon
