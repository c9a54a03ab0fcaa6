// The order of work: what an element needs, and which elements are copies of others.
#include "forms/forms.hpp"

#include <utility>

namespace pcanon {
namespace {

// Whether stored terms, which are in the order of their words and degrees, can be ^p b_w - b_w.
bool may_be_lower_terms(const Cosets& W, Element w, const Expansion& terms) {
  for (std::size_t first = 0, end = 0; first < terms.size(); first = end) {
    const Element x = terms[first].x;
    while (end < terms.size() && terms[end].x == x) ++end;
    const int gap = W.length(w) - W.length(x);
    if (gap <= 0 || (first > 0 && !W.precedes(terms[first - 1].x, x))) return false;
    for (std::size_t i = first; i < end; ++i) {
      const Monomial &term = terms[i], &dual = terms[first + end - 1 - i];
      if ((gap - term.degree) % 2 || (i > first && terms[i - 1].degree >= term.degree) ||
          dual.degree != -term.degree || dual.coefficient != term.coefficient)
        return false;
    }
  }
  return true;
}

bool agrees(const Results& results, Element w, const Expansion& terms) {
  return terms.size() == results.lower(w).size() &&
         std::all_of(terms.begin(), terms.end(), [&](const Monomial& term) {
           return results.coefficient(term.x, w, term.degree) == term.coefficient;
         });
}

}  // namespace

Forms::Forms(std::shared_ptr<Cosets> cosets, std::uint32_t p, const Allowed& allowed, bool survey)
    : Solver(std::move(cosets)),
      p_(p),
      allowed_(allowed),
      survey_(survey),
      group_(*cosets_),
      graph_(std::make_unique<WGraph>(group_)),
      steps_(cosets_->cartan()),
      orbits_(group_, results_, p, allowed),
      pairs_(cosets_->cartan(), p, allowed),
      outside_(1),
      counts_{1} {
  if (p == 1 || p >> 31 || (survey && p)) throw std::invalid_argument("p is out of range");
  SparseCosets whole(cosets_->cartan(), 0);
  const Element top =
      whole.raise(Cosets::kIdentity, group_.acting_descents(Cosets::kIdentity), kLongestWord);
  if (top < 0) throw std::invalid_argument("the parabolic subgroup is too large");
  longest_of_parabolic_ = whole.word(top);
}

Elements Forms::plan(const Elements& targets, Control& control) {
  const auto is_open = [&](Element w) { return !known(w); };
  Elements open = select(targets, is_open);
  if (p_ || survey_) return select(cosets_->interval(open, control), is_open);
  std::sort(open.begin(), open.end(), [&](Element x, Element y) {
    return std::pair(cosets_->length(x), x) < std::pair(cosets_->length(y), y);
  });
  open.erase(std::unique(open.begin(), open.end()), open.end());
  return open;
}

// A result that was loaded could name any element, and only those of the graph have tables.
void Forms::check_terms(Element w) const {
  for (const Monomial& term : results_.lower(w)) expect_sound(graph_->has(term.x));
}

// Results that were loaded may have gaps below them. Those wait until the gaps are filled.
void Forms::extend_graph(int length, Control& control) {
  for (int k = 1; k < std::min<int>(length, outside_.size()); ++k) {
    const Elements reached = select(outside_[k], [&](Element w) { return graph_->reaches(w); });
    control.for_chunks(reached.size(), 1024, [&](std::size_t i) { check_terms(reached[i]); });
    group_.adopt(reached, control);
    graph_->extend(reached, slots_, control);
    outside_[k] = select(outside_[k], [&](Element w) { return !graph_->has(w); });
    if (k < whole_lengths_ && k == graphed_lengths_ && outside_[k].empty())
      graph_->drop_rows(graphed_lengths_++);
  }
}

void Forms::drop_graph() {
  std::vector<Elements> all(outside_.size());
  for (Element w = 1; w < cosets_->size(); ++w)
    if (known(w)) all[cosets_->length(w)].push_back(w);
  graph_ = std::make_unique<WGraph>(group_);
  outside_ = std::move(all);
  graphed_lengths_ = 1;
  pairs_.forget();
}

void Forms::count_whole_lengths(Control& control) {
  // With an infinite bond, the roots of longer elements could overflow for nothing.
  for (int s = 0; s < group_.rank(); ++s)
    for (int t = 0; t < s; ++t)
      if (cosets_->order(s, t) == Cosets::kInfinite) return;
  while (whole_lengths_ < static_cast<int>(counts_.size()) &&
         counts_[whole_lengths_] == cosets_->of_length(whole_lengths_, control).size())
    ++whole_lengths_;
}

// The orbit of a pair may lead to a finished one through longer elements. When whole lengths are
// being built, a few more cost little beside them.
void Forms::look_ahead(int length, Control& control) {
  std::size_t finished = 0;
  for (std::size_t count : counts_) finished += count;
  if (whole_lengths_ < length || !allowed_[kStars]) return;
  constexpr int kAhead = 4;
  for (; adopted_lengths_ <= length + kAhead && group_.size() < 8 * finished; ++adopted_lengths_)
    group_.adopt(cosets_->of_length(adopted_lengths_, control), control);
}

void Forms::prepare(const Elements& elements, Control& control) {
  const int length = cosets_->length(elements[0]);
  count_whole_lengths(control);
  extend_graph(length, control);
  control.for_chunks(elements.size(), 1024, [&](std::size_t i) {
    if (!graph_->reaches(elements[i]))
      throw std::invalid_argument("what is below an element must be built before it");
  });
  look_ahead(length, control);
  group_.adopt(elements, control);
}

// A few elements need most of the forms, and a thread must not meet one of them last. They are
// those whose every remainder starts with many terms.
void Forms::put_hardest_first(Elements& elements, Control& control) const {
  std::vector<std::pair<std::size_t, Element>> ranked(elements.size());
  control.for_chunks(elements.size(), 512, [&](std::size_t i) {
    const Element w = elements[i];
    std::size_t least = -1;
    for (int g : Members{group_.lowering(w)}) {
      const Element u = group_.times(w, g);
      least = std::min(least, results_.lower(u).size() + graph_->edges(u).size());
    }
    ranked[i] = {least, w};
  });
  std::sort(ranked.rbegin(), ranked.rend());
  for (std::size_t i = 0; i < ranked.size(); ++i) elements[i] = ranked[i].second;
}

void Forms::build(const Elements& elements, Control& control) {
  results_.make_room(cosets_->size());
  std::vector<bool> taken(cosets_->size());
  const Elements open = select(elements, [&](Element w) {
    const bool is_open = !known(w) && !taken[w];
    taken[w] = true;
    return is_open;
  });
  if (open.empty()) return;
  if (!p_ && !survey_) {
    for (Element w : open) finish(w, {}, {}, control);
    return;
  }
  prepare(open, control);

  Elements own;
  std::vector<std::pair<Element, const Symmetry*>> copies;
  taken.assign(cosets_->size(), false);
  for (Element w : open)
    if (auto* symmetry = orbits_.symmetry_to(w, [&](Element y) { return taken[y] || known(y); }))
      copies.emplace_back(w, symmetry);
    else
      own.push_back(w), taken[w] = true;

  put_hardest_first(own, control);
  control.for_each(own.size(), [&](std::size_t i) {
    slots_.lend(group_.size(), [&](Slots& slots) {
      control.note(Trace::kUnit, own[i]);
      Tally tally{};
      Expansion lower = decompose(own[i], slots, tally, control);
      finish(own[i], std::move(lower), tally, control);
    });
  });
  control.for_chunks(copies.size(), 256, [&](std::size_t i) {
    const auto [w, symmetry] = copies[i];
    Expansion lower = results_.lower(symmetry->images[w]);
    Tally tally{};
    for (Monomial& term : lower) {
      expect_sound(group_.has(term.x) && symmetry->images[term.x] >= 0);
      term.x = symmetry->images[term.x];
      tally[symmetry->moves_nodes ? kAutomorphisms : kInversion] += term.degree >= 0;
    }
    finish(w, std::move(lower), tally, control);
  });
}

void Forms::finish(Element w, Expansion lower, const Tally& tally, Control& control) {
  const std::size_t length = cosets_->length(w);
  std::lock_guard<std::mutex> lock(mutex_);
  outside_.resize(std::max(outside_.size(), length + 1));
  counts_.resize(outside_.size());
  outside_[length].push_back(w);
  results_.publish(w, std::move(lower));
  ++counts_[length];
  for (int way = 0; way < kWays; ++way) tally_[way] += tally[way];
  control.count_finished();
}

void Forms::add_terms(Element w, Terms& terms) const {
  for (const Monomial& term : results_.lower(w)) terms.add(w, term);
  terms.add(w, {w, 0, 1});
}

std::string Forms::dump_results(const Elements& elements) const {
  RecordWriter out(*cosets_);
  for (Element w : elements) {
    out.put_element(w);
    put_expansion(out, *cosets_, results_.lower(w));
  }
  return out.bytes();
}

Elements Forms::load_results(std::string_view bytes) {
  RecordReader in(bytes, *cosets_);
  std::vector<std::pair<Element, Expansion>> records;
  while (in.remaining()) {
    const Element w = in.get_element();
    records.emplace_back(w, get_expansion(in, *cosets_, w));
    expect_sound(may_be_lower_terms(*cosets_, w, records.back().second));
  }
  results_.make_room(cosets_->size());
  Elements loaded;
  Control unlimited;
  for (auto& [w, lower] : records) {
    if (known(w))
      guarantee(agrees(results_, w, lower), "two computations of one element differ");
    else
      finish(w, std::move(lower), {}, unlimited);
    loaded.push_back(w);
  }
  return loaded;
}

std::vector<SurveyedForm> Forms::take_surveyed() {
  return cosets_->is_spherical() ? pairs_.take_surveyed() : std::exchange(surveyed_, {});
}

std::pair<Word, Word> Forms::cheap_words(Element x, Element w, Control& control) {
  if (cosets_->is_spherical()) throw std::invalid_argument("this is not for spherical modules");
  if (cosets_->length(x) >= cosets_->length(w)) throw std::invalid_argument("x must be below w");
  prepare({w}, control);
  if (!group_.has(x) || !group_.bruhat_below(x, w))
    throw std::invalid_argument("x must be below w");
  const Reading reading = find_reading(*graph_, steps_, x, w, true, control);
  Word word;
  for (const Step* step : reading.expression) word.push_back(lowest(step->block));
  return {word, spell(x, reading)};
}

}  // namespace pcanon
