// The intersection-form algorithm. The manual's page on it gives the mathematics.
#pragma once

#include "coxeter/solver.hpp"
#include "forms/leaves/pairing.hpp"
#include "forms/local/pairs.hpp"
#include "forms/orbit.hpp"
#include "forms/remainders.hpp"
#include "forms/search.hpp"

namespace pcanon {

template <class Predicate>
Elements select(const Elements& elements, Predicate&& keep) {
  Elements kept;
  std::copy_if(elements.begin(), elements.end(), std::back_inserter(kept), keep);
  return kept;
}

class Forms : public Solver {
 public:
  // At p = 0 nothing needs computing, but with `survey` the forms that a large prime would need
  // are made all the same, and kept.
  Forms(std::shared_ptr<Cosets> cosets, std::uint32_t p, const Allowed& allowed, bool survey);

  Elements plan(const Elements& targets, Control& control) override;
  void build(const Elements& elements, Control& control) override;
  bool known(Element w) const override { return results_.known(w); }
  void add_terms(Element w, Terms& terms) const override;
  std::string dump_results(const Elements& elements) const override;
  Elements load_results(std::string_view bytes) override;

  // Frees most of the memory. The next element to be built makes the graph again.
  void drop_graph();

  const Tally& tally() const { return tally_; }
  const WGraph& graph() const { return *graph_; }

  // For a cluster. Each worker makes the rows of some elements, and takes in those of the others.
  std::string dump_rows(const Elements& elements, Control& control);
  void load_rows(std::string_view bytes, Control& control);
  // The same number for the elements of one length that a symmetry exchanges, where that is cheap.
  Elements first_of_orbits(const Elements& elements, Control& control);
  // Few elements with a small number here need any form.
  std::size_t terms_of_parents(Element w) const;

  // The forms of the survey since the last call, with their ranks over Q.
  std::vector<SurveyedForm> take_surveyed();
  // Reduced words of w and of x < w, or of their inverses, whose form is small.
  std::pair<Word, Word> cheap_words(Element x, Element w, Control& control);

 private:
  void prepare(const Elements& elements, Control& control);
  void check_terms(Element w) const;
  void extend_graph(int length, Control& control);
  Elements within_reach(const Elements& elements, Control& control);
  void count_whole_lengths(Control& control);
  void look_ahead(int length, Control& control);
  void put_hardest_first(Elements& elements, Control& control) const;

  struct Term;
  Expansion decompose(Element w, Slots& slots, Tally& tally, Control& control);
  bool find_term(Term& term, Element w, Remainders& remainders, const Expansion* longer,
                 Control& control);
  std::int64_t by_form(const Reading& reading, Element x, Element w, int d, std::int64_t least,
                       const Expansion& found, Control& control);
  Pairing pairing(const Reading& reading, Element x, int d, Control& control) const;
  Word longest_word(Element x) const;
  Word spell(Element x, const Reading& reading) const;
  void finish(Element w, Expansion lower, const Tally& tally, Control& control);

  const std::uint32_t p_;
  const Allowed allowed_;
  const bool survey_;
  Group group_;
  std::unique_ptr<WGraph> graph_;
  Steps steps_;
  Results results_;
  Orbits orbits_;
  SlotStore slots_;
  // A spherical module takes its forms in the whole group, where both sides can be used.
  Pairs pairs_;
  Word longest_of_parabolic_;

  std::mutex mutex_;                 // for what follows
  std::vector<Elements> outside_;    // by length, the known elements that the graph lacks
  std::vector<std::size_t> counts_;  // of the known elements, by length
  int whole_lengths_ = 0, adopted_lengths_ = 0, graphed_lengths_ = 1;
  Tally tally_{};
  std::vector<SurveyedForm> surveyed_;
};

}  // namespace pcanon
