// Elements in stored bytes, by their words rather than their numbers.
//
// A stream numbers the elements that it has spelt, from 0 for the identity. An element is written
// as 2k if it is the k-th. Otherwise it is 2k + 1, for its longest prefix that has been spelt,
// then the number of letters that follow and the letters; each of them spells one more element.
#pragma once

#include <unordered_map>

#include "coxeter/terms.hpp"
#include "support/bytes.hpp"

namespace pcanon {

class RecordWriter : public ByteWriter {
 public:
  explicit RecordWriter(const Cosets& cosets) : cosets_(cosets) {}

  void put_element(Element x) {
    unspelt_.clear();
    for (; !place(x); x = cosets_.prefix(x)) unspelt_.push_back(x);
    put_unsigned(2 * std::size_t(place(x) - 1) + !unspelt_.empty());
    if (!unspelt_.empty()) put_unsigned(unspelt_.size());
    for (auto y = unspelt_.rbegin(); y != unspelt_.rend(); ++y) {
      put_unsigned(cosets_.last_letter(*y));
      place(*y) = ++count_;
    }
    if (all_.empty() && count_ > cosets_.size() / 64) {
      all_.resize(cosets_.size());
      for (const auto& [y, number] : few_) all_[y] = number;
    }
  }

 private:
  // One more than the number of x in the stream, or 0. A short stream is not worth a table.
  Element& place(Element x) { return all_.empty() ? few_[x] : all_[x]; }

  const Cosets& cosets_;
  std::unordered_map<Element, Element> few_{{Cosets::kIdentity, 1}};
  Elements all_, unspelt_;
  Element count_ = 1;
};

class RecordReader : public ByteReader {
 public:
  RecordReader(std::string_view bytes, Cosets& cosets) : ByteReader(bytes), cosets_(cosets) {}

  Element get_element() {
    const std::size_t code = get_below(2 * spelt_.size());
    Element x = spelt_[code / 2];
    for (std::size_t letters = code % 2 ? get_count() : 0; letters > 0; --letters) {
      const Element xs = cosets_.times(x, static_cast<int>(get_below(cosets_.rank())), control_);
      expect_sound(xs > x);
      spelt_.push_back(x = xs);
    }
    return x;
  }

 private:
  Cosets& cosets_;
  Control control_;
  Elements spelt_{Cosets::kIdentity};
};

// The terms of an element w, in the order of their words and degrees.
void put_expansion(RecordWriter& out, const Cosets& W, Expansion terms);
Expansion get_expansion(RecordReader& in, const Cosets& W, Element w);

}  // namespace pcanon
