// One element: its coefficients from the longest x down, each by a deduction or else by a form.
#include <utility>

#include "forms/character.hpp"
#include "forms/forms.hpp"
#include "forms/rank.hpp"

namespace pcanon {

// The coefficients ^p m^d_{x,w} of one x, by place, and the ways in which they were found.
struct Forms::Term {
  Element x;
  std::vector<std::int64_t> m{};
  Tally tally{};
  bool searched = false;
};

// Terms of one length do not depend on each other. So those that need forms wait for the rest of
// their length, and are then shared among the threads.
Expansion Forms::decompose(Element w, Slots& slots, Tally& tally, Control& control) {
  const Mask all = group_.lowering(w);
  Remainders remainders(*graph_, results_, w, allowed_[kDescents] ? all : bit(lowest(all)), slots);
  Expansion found;
  const auto settle = [&](const Term& term) {
    for (int place = 0; place < remainders.places(); ++place) {
      const int d = remainders.degree(term.x, place);
      if (term.m[place]) found.push_back({term.x, d, term.m[place]});
      if (term.m[place] && d) found.push_back({term.x, -d, term.m[place]});
    }
    for (int way = 0; way < kWays; ++way) tally[way] += term.tally[way];
    remainders.settle(term.x, term.m);
  };
  const Elements terms = remainders.terms();
  std::vector<Term> hard;
  Term term{};
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (i % 32 == 31) control.poll();  // Each may search a large orbit.
    term.x = terms[i], term.searched = false;
    if (find_term(term, w, remainders, nullptr, control))
      settle(term);
    else
      hard.push_back(term);
    if (hard.empty() ||
        (i + 1 < terms.size() && group_.length(terms[i + 1]) == group_.length(term.x)))
      continue;
    control.for_each(hard.size(),
                     [&](std::size_t k) { find_term(hard[k], w, remainders, &found, control); });
    for (const Term& done : hard) settle(done);
    hard.clear();
  }
  remainders.close();
  return found;
}

// Forms are made only if the longer terms are given. False if one is needed, and they are not.
bool Forms::find_term(Term& term, Element w, Remainders& remainders, const Expansion* longer,
                      Control& control) {
  const Element x = term.x;
  std::optional<Orbits::Answer> answer;
  std::optional<Reading> reading;
  term.m.assign(remainders.places(), 0);
  term.tally = {};
  for (int place = 0; place < remainders.places(); ++place) {
    const auto [first, most] = remainders.upper_bound(x, place);
    if (first == 0) continue;
    if (most == 0 || (allowed_[kDescents] && !contains(group_.descents(x), group_.descents(w)))) {
      ++term.tally[kDescents];
      continue;
    }
    const int d = remainders.degree(x, place);
    if (!std::exchange(term.searched, true)) answer = orbits_.find(x, w);
    const std::int64_t least =
        !answer && allowed_[kPositivity] ? remainders.lower_bound(x, place) : 0;
    const Way way = answer ? answer->way : least == most ? kPositivity : kForm;
    std::int64_t& m = term.m[place];
    if (way != kForm) {
      m = answer ? results_.coefficient(answer->x, answer->w, d) : most;
    } else if (!longer) {
      return false;
    } else if (cosets_->is_spherical()) {
      m = pairs_.coefficient(longest_word(x), longest_word(w), d, control);
    } else {
      if (!reading) reading = find_reading(*graph_, steps_, x, w, false, control);
      m = by_form(*reading, x, w, d, least, *longer, control);
    }
    ++term.tally[way];
    guarantee(least <= m && m <= most, "a coefficient is outside its bounds");
  }
  return true;
}

// A word of the longest element of a coset.
Word Forms::longest_word(Element x) const {
  Word letters = longest_of_parabolic_;
  for (int s : cosets_->word(x)) letters.push_back(s);
  return letters;
}

// A word of x whose end follows the expression, so that few braid moves are needed.
Word Forms::spell(Element x, const Reading& reading) const {
  Word letters;
  const auto take = [&](Mask nodes) {
    for (Mask down; (down = nodes & group_.side_descents(x, reading.side));) {
      letters.push_back(lowest(down));
      x = group_.times(x, letters.back() + reading.side * group_.rank());
    }
  };
  for (auto i = reading.expression.size(); i-- > 0;) take(reading.expression[i]->block);
  std::reverse(letters.begin(), letters.end());
  return letters;
}

// B_x survives the quotient by the generators that are not its descents on the far side.
Pairing Forms::pairing(const Reading& reading, Element x, int d, Control& control) const {
  const int side = reading.side;
  const Mask kept = group_.side_descents(x, !side);
  const auto times = [&](Element y, int s) {
    const Element ys = group_.times(y, s + side * group_.rank());
    return ys < 0 || contains(kept, group_.side_descents(ys, !side)) ? ys : Cosets::kOutside;
  };
  const auto descents = [&](Element y) { return group_.side_descents(y, side); };
  const Field field(kModulus);
  Chambers chambers(*cosets_, {times, descents}, ~kept, field);
  return Pairing(light_leaves(chambers, reading.expression, spell(x, reading), d, control), d,
                 field, control);
}

std::int64_t Forms::by_form(const Reading& reading, Element x, Element w, int d, std::int64_t least,
                            const Expansion& found, Control& control) {
  std::int64_t sum = 0;
  std::optional<Pairing> made;
  // At the end of a length, a thread that has no element left takes one of the two.
  control.for_each(2, [&](std::size_t task) {
    if (task == 0) return void(made.emplace(pairing(reading, x, d, control)));
    slots_.lend(group_.size(), [&](Slots& slots) {
      sum = unexplained(*graph_, results_, reading, x, w, d, found, slots, control);
    });
  });
  const Pairing& form = *made;
  if (survey_) {
    IntegerMatrix matrix(form.rows());
    control.for_chunks(form.rows(), 16, [&](std::size_t i) { matrix[i] = form.small_row(i); });
    std::lock_guard<std::mutex> lock(mutex_);
    surveyed_.emplace_back(std::move(matrix), sum);
    return 0;
  }
  Echelon echelon(p_);
  const auto rank = [&] { return static_cast<std::int64_t>(echelon.rank()); };
  if (sum > least)
    form.for_small_rows(control, [&](std::vector<std::int64_t> row) {
      echelon.add_row(row);
      return sum - rank() > least;
    });
  return sum - rank();
}

}  // namespace pcanon
