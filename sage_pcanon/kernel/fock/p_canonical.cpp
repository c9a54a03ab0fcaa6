#include "fock/p_canonical.hpp"

#include "fock/agenda.hpp"
#include "support/bytes.hpp"

namespace pcanon::fock {
namespace {

// A form with more entries takes long enough to be saved, or sent to a worker.
constexpr double kSmallEntries = 4e5;

void put_partition(ByteWriter& writer, const Partition& shape) {
  for (int size : shape) writer.put_unsigned(size);
  writer.put_unsigned(0);
}

Partition get_partition(ByteReader& reader) {
  Partition shape;
  while (const auto size = reader.get_below(kMostBoxes + 1)) shape.push_back(size);
  check_partition(shape);
  return shape;
}

}  // namespace

PCanonicalBasis::PCanonicalBasis(int e, std::uint32_t p, Tails tails, bool survey)
    : p_(p), survey_(survey), catalogue_(e, std::move(tails)), canonical_(catalogue_) {
  if (survey && p) throw std::invalid_argument("a survey is made at p = 0");
}

void PCanonicalBasis::learn(const Form& form, std::int64_t rank) {
  std::lock_guard lock(mutex_);
  guarantee(ranks_.emplace(form, rank).first->second == rank, "a form has two ranks");
}

std::optional<std::int64_t> PCanonicalBasis::known_rank(const Form& form) {
  std::lock_guard lock(mutex_);
  const auto found = ranks_.find(form);
  return found == ranks_.end() ? std::nullopt : std::optional(found->second);
}

void PCanonicalBasis::settle(const std::vector<RankQuestion>& questions, Control& control) {
  if (!p_) throw std::invalid_argument("p = 0 needs no forms");
  control.for_each(questions.size(), [&](std::size_t i) {
    control.note(Trace::kUnit, -1);
    learn(questions[i].form, form_rank(questions[i], catalogue_.e(), p_, control));
    control.count_finished();
  });
}

std::optional<std::int64_t> PCanonicalBasis::rank(const RankQuestion& question, Control& control) {
  if (const auto known = known_rank(question.form)) return known;
  if (survey_) {
    std::lock_guard lock(mutex_);
    surveyed_.push_back(question);
    return ranks_[question.form] = question.most;
  }
  const auto [form, entries] = smaller_twin(question.form, catalogue_.e(), control);
  std::optional<std::int64_t> found = known_rank(form);
  const bool computes = !found && entries <= kSmallEntries;
  if (computes) found = form_rank({form, question.most}, catalogue_.e(), p_, control);
  std::lock_guard lock(mutex_);
  small_forms_ += computes;
  if (found) return ranks_[form] = ranks_[question.form] = *found;
  std::int64_t& most = awaited_.emplace(form, question.most).first->second;
  most = std::min(most, question.most);
  return std::nullopt;
}

std::optional<Shapes> PCanonicalBasis::attempt(Shape shape, Control& control) {
  std::optional<Vector> found = Vector{{shape, 0, 1}};
  if (p_ || survey_) {
    Shapes lacked;
    const auto lower_element = [&](Shape other) {
      const Vector* known = element(other);
      if (known)
        control.note(Trace::kInput, other);
      else
        lacked.push_back(other);
      return known;
    };
    const auto rank_of = [&](const RankQuestion& question) { return rank(question, control); };
    auto& deduction = deductions_[shape];
    if (!deduction) deduction = std::make_unique<Deduction>(shape);
    found =
        deduction->attempt({catalogue_, canonical_, lower_element, rank_of, heaviest_, control});
    if (!found) return lacked;
    deduction.reset();
  }
  elements_[shape].set(std::make_unique<Vector>(*found));
  control.count_finished();
  return std::nullopt;
}

std::vector<RankQuestion> PCanonicalBasis::build(const Shapes& targets, Control& control) {
  Shapes unknown;
  for (Shape shape : targets) {
    if (boxes(catalogue_[shape]) / catalogue_.e() > heaviest_)
      heaviest_ = std::max(heaviest_, weight_of(catalogue_[shape], catalogue_.e()));
    if (!element(shape)) unknown.push_back(shape);
  }
  awaited_.clear();
  work_off(unknown, catalogue_, [&](Shape shape) { return attempt(shape, control); }, control);
  std::vector<RankQuestion> questions;
  for (const auto& [form, most] : awaited_) questions.push_back({form, most});
  return questions;
}

void PCanonicalBasis::make_canonical(const Shapes& shapes, Control& control) {
  Shapes sorted = shapes;
  sort_for_work(sorted, catalogue_, control);
  control.for_chunks(sorted.size(), 1 + sorted.size() / (64 * control.threads()),
                     [&](std::size_t i) { canonical_.element(sorted[i], control); });
}

std::string PCanonicalBasis::dump(const Shapes& shapes) const {
  ByteWriter writer;
  for (Shape shape : shapes) {
    if (!element(shape)) throw std::invalid_argument("this element is not known");
    writer.put_unsigned(element(shape)->size());
    for (const Monomial& term : *element(shape)) {
      put_partition(writer, catalogue_[term.shape]);
      writer.put_signed(term.degree);
      writer.put_signed(term.coefficient);
    }
  }
  return writer.bytes();
}

Shapes PCanonicalBasis::load(std::string_view bytes) {
  std::vector<Vector> loaded;
  for (ByteReader reader(bytes); reader.remaining();) {
    Vector& vector = loaded.emplace_back(reader.get_count());
    Sum sum(vector.size());
    for (Monomial& term : vector) {
      const Partition shape = get_partition(reader);
      const std::int64_t degree = reader.get_signed(), coefficient = reader.get_signed();
      expect_sound(catalogue_.tails().allow(shape) && coefficient > 0);
      expect_sound(-kMostBoxes <= degree && degree <= kMostBoxes);
      term = {catalogue_.number(shape), static_cast<std::int32_t>(degree), coefficient};
      const Shape top = vector[0].shape;
      expect_sound(&term == &vector[0] ? degree == 0 && coefficient == 1
                                       : catalogue_.above(top, term.shape));
      expect_sound(boxes(shape) == boxes(catalogue_[top]) && !sum.at(term.shape, term.degree));
      sum.add(term.shape, term.degree, coefficient);
    }
    expect_sound(!vector.empty());
    for (const Monomial& term : vector)
      expect_sound(sum.at(term.shape, -term.degree) == term.coefficient);
  }
  Shapes shapes;
  for (const Vector& vector : loaded) {
    shapes.push_back(vector[0].shape);
    elements_[shapes.back()].set(std::make_unique<Vector>(vector));
  }
  return shapes;
}

void PCanonicalBasis::forget() {
  deductions_.clear();
  canonical_.forget();
  catalogue_.forget_moves();
}

}  // namespace pcanon::fock
