#include "model/model.hpp"

#include <cmath>

#include "arithmetic/bounded_ring.hpp"
#include "model/braiding.hpp"
#include "model/splitting.hpp"

namespace pcanon {
namespace {

// Noise looks like a zero of this many bits about once in 16 million tries.
constexpr double kMarginBits = 24;
// Whatever p is, one step can lose a few digits before any watched entry shows it.
constexpr int kSmallestMargin = 6;
// Past this many bits, p is unlikely to divide a root or a form, and then one digit is exact.
constexpr double kBitsOfLargePrime = 16;
// Affine groups of rank 2 lose about this many bits for each p lengths, and more at the far end of
// what can be reached. Too few cost only a restart.
constexpr double kBitsLostPerStride = 1.6, kFurtherBits = 2.5, kFirstFarStride = 30,
                 kLastStride = 60;
// The leaves in the cache may take as much memory as the matrices do, and at least this much.
constexpr std::int64_t kSmallestCache = 32 << 20;

int default_margin(const Natural& p) {
  return std::max(kSmallestMargin, static_cast<int>(std::ceil(kMarginBits / log2_of(p))));
}

// Characteristic 0 does no arithmetic, so any ring will do.
Natural working_prime(const Natural& p) { return p.empty() ? Natural{2} : p; }

std::unique_ptr<Indecomposable> unit_object(const Ring& ring) {
  std::vector<Costalk> costalks;
  costalks.emplace_back(Pair{{Cosets::kIdentity, Cosets::kIdentity}, {1, 0}}, 1, true,
                        ring.limbs());
  auto unit = std::make_unique<Indecomposable>();
  unit->splittings.emplace_back(Splitting::kNoLetter, Cosets::kIdentity, std::move(costalks));
  unit->main().costalks()[0].open(ring.limbs());
  ring.set(unit->main().costalks()[0][kGram], 1);
  return unit;
}

}  // namespace

Model::Model(std::shared_ptr<Cosets> cosets, Natural p, int digits, Options options)
    : Solver(cosets),
      p_(std::move(p)),
      options_(std::move(options)),
      canonical_(cosets),
      images_(*cosets, results_, options_.automorphisms && !p_.empty()) {
  if (options_.margin.value_or(0) < 0) throw std::invalid_argument("the margin cannot be negative");
  restart(digits);
  const Expansion one{{Cosets::kIdentity, 0, 1}};
  store(Cosets::kIdentity, {Splitting::kNoLetter, one, one});
}

int Model::suggested_digits(const Natural& prime, int length) {
  const Natural p = working_prime(prime);
  if (p == Natural{1}) throw std::invalid_argument("p must be a prime");
  // Past 250, the length says little: few digits go in the groups where it can be reached.
  const double bits = log2_of(p);
  if (bits > kBitsOfLargePrime) return 1;
  const double strides = std::clamp(length, 0, 250) / std::exp2(bits);
  const double far = std::clamp(strides, kFirstFarStride, kLastStride) - kFirstFarStride;
  const double lost = (kBitsLostPerStride * strides + kFurtherBits * far) / bits;
  return round_up_digits(p, 1 + default_margin(p) + static_cast<int>(lost));
}

void Model::restart(int digits) {
  const Natural p = working_prime(p_);
  auto ring = make_ring(p, digits, options_.vector_path);
  if (options_.proof) ring = with_bounds(std::move(ring));
  const int margin = options_.margin.value_or(options_.proof ? 0 : default_margin(p));
  auto precision = std::make_unique<Precision>(ring->digits(), margin, log2_of(p));
  auto disk = std::make_unique<Disk>();
  auto cache = std::make_unique<LeafCache>();
  auto unit = unit_object(*ring);
  if (objects_.empty()) make_room();
  // Nothing below can fail, so no matrix outlives its ring.
  ring_ = std::move(ring);
  precision_ = std::move(precision);
  cache_ = std::move(cache);
  disk_ = std::move(disk);
  most_for_cache_ = INT64_MAX;
  roots_ = {};
  for (auto& object : objects_) object.reset();
  stored_bytes_ = 0;
  objects_[Cosets::kIdentity] = std::move(unit);
}

void Model::make_room() {
  results_.resize(cosets_->size());
  objects_.resize(cosets_->size());
}

const Character& Model::result(Element w) const {
  if (!known(w)) throw std::invalid_argument("a shorter element is needed, and has not been built");
  return *results_[w];
}

void Model::store(Element w, Character character) {
  if (!known(w))
    results_[w] = std::make_unique<Character>(std::move(character));
  else
    guarantee(same_expansion(std::move(character.canonical), results_[w]->canonical),
              "two computations of one element differ");
}

void Model::keep(Element w, std::unique_ptr<Indecomposable> object) {
  objects_[w] = std::move(object);
  stored_bytes_ += matrix_bytes(w);
}

void Model::add_terms(Element w, Terms& terms) const {
  for (const Monomial& term : results_[w]->canonical) terms.add(w, term);
}

bool Model::has_matrices(Element w) const {
  return p_.empty() ? known(w) : std::size_t(w) < objects_.size() && objects_[w];
}

std::int64_t Model::matrix_bytes(Element w) const {
  std::int64_t total = 0;
  if (!p_.empty() && has_matrices(w))
    for (const Splitting& splitting : objects_[w]->splittings) total += splitting.bytes();
  return total;
}

void Model::drop_matrices(Element w) {
  if (w == Cosets::kIdentity || std::size_t(w) >= objects_.size()) return;
  cache_->forget(w);
  stored_bytes_ -= matrix_bytes(w);
  objects_[w].reset();
}

Elements Model::plan(const Elements& targets, Control& control) {
  Elements missing;
  for (Element w : targets)
    if (!known(w)) missing.push_back(w);
  if (p_.empty()) {
    const auto key = [&](Element w) { return std::pair(cosets_->length(w), w); };
    std::sort(missing.begin(), missing.end(),
              [&](Element a, Element b) { return key(a) < key(b); });
    missing.erase(std::unique(missing.begin(), missing.end()), missing.end());
    return missing;
  }
  missing = images_.choose(std::move(missing), control);
  take_images(control);
  Elements work;
  for (Element w : cosets_->interval(missing, control))
    if (!has_matrices(w)) work.push_back(w);
  return work;
}

void Model::take_images(Control& control) {
  images_.settle(control, [&](Element w, Character character) {
    make_room();
    images_taken_ += !known(w);
    store(w, std::move(character));
  });
}

// The upper element of each pair of B_u B_s, some of them twice.
Elements Model::upper_elements(Element u, int s, Control& control) {
  const Character& character = result(u);
  Elements uppers;
  Element last = Cosets::kOutside;
  for (const Monomial& term : character.standard) {
    if (std::exchange(last, term.x) == term.x) continue;
    const Element lower = u == Cosets::kIdentity ? u : cosets_->neighbour(term.x, character.letter);
    for (Element x : {lower, term.x})
      if (const Element xs = cosets_->times(x, s, control); xs != Cosets::kOutside)
        uppers.push_back(std::max(x, xs));
  }
  return uppers;
}

// A step reads the sources of its leaves, the main parents below each ws with the sources of their
// leaves, and the dihedral chains of its braids.
Elements Model::needs(const Elements& elements, Control& control) {
  if (p_.empty()) return {};
  const Cosets& W = *cosets_;
  std::unordered_set<Element> needed, parents;
  for (Element w : elements)
    for (int s : W.descents(w)) {
      control.poll();
      for (Element y : upper_elements(W.neighbour(w, s), s, control))
        if (y != w) needed.insert(y);
      for (Element u = W.neighbour(w, s); u != Cosets::kIdentity && parents.insert(u).second;
           u = W.neighbour(u, result(u).letter))
        for (const Monomial& term : result(u).standard) needed.insert(term.x);
      for (int t : W.descents(w)) {
        Element y = w;
        for (int k = 1; k < W.order(s, t); ++k) needed.insert(y = W.neighbour(y, k % 2 ? s : t));
      }
    }
  needed.erase(Cosets::kIdentity);
  Elements sorted(needed.begin(), needed.end());
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

// The cache only saves time, so it gives way when memory is short.
void Model::build(const Elements& elements, Control& control) {
  const Control::Relief relief(control, [&] { return cache_->give_way(); });
  const struct Closing {
    Disk& disk;
    ~Closing() { disk.close_files(); }
  } closing{*disk_};
  for (bool done = false; !done;) {
    try {
      build_length(elements, control);
      done = true;
    } catch (const std::bad_alloc&) {
      if (!cache_->give_way()) throw;
      most_for_cache_ = cache_->bytes() / 4;
    }
  }
  take_images(control);
}

void Model::build_length(const Elements& elements, Control& control) {
  std::vector<std::pair<double, Element>> tasks;
  for (Element w : elements) {  // All tables grow here, before the threads start.
    if (has_matrices(w)) continue;
    control.poll();
    double cost = 0;
    const std::vector<int> descents = p_.empty() ? std::vector<int>{} : cosets_->descents(w);
    for (int s : descents) {
      cost += result(cosets_->neighbour(w, s)).weight();
      for (Element x : upper_elements(cosets_->neighbour(w, s), s, control))
        if (cosets_->has_descents(x, descents)) canonical_.prepare(x, control);
    }
    tasks.emplace_back(-cost, w);
  }
  if (tasks.empty()) return;
  std::sort(tasks.begin(), tasks.end());
  tasks.erase(std::unique(tasks.begin(), tasks.end()), tasks.end());
  make_room();
  if (p_.empty()) {
    for (const auto& [cost, w] : tasks) store(w, {Splitting::kNoLetter, {}, {{w, 0, 1}}});
    return control.count_finished(static_cast<std::int64_t>(tasks.size()));
  }
  const int length = cosets_->length(elements.front());
  now_ += std::exchange(last_length_, length) != length;
  const Context context{
      {*ring_, *precision_, control}, *cosets_, roots_, objects_, *cache_, packing()};
  cache_->start_length(now_,
                       std::min(most_for_cache_, std::max(kSmallestCache, stored_bytes_.load())));
  roots_.extend(*cosets_, length, context);
  control.for_each(tasks.size(), [&](std::size_t i) { build_element(context, tasks[i].second); });
}

void Model::build_element(const Context& context, Element w) {
  const Cosets& W = *cosets_;
  const Precision& precision = *precision_;
  context.control.note(Trace::kUnit, w);
  const std::vector<int> descents = descents_by_cost(W, results_, w);
  std::vector<std::optional<Splitting>> splittings(descents.size());
  std::vector<double> works(descents.size());
  Character character{};
  context.control.for_each(descents.size(), [&](std::size_t k) {
    precision.check();
    const int s = descents[k];
    const Translation product = translate(context, W.neighbour(w, s), s);
    const Splitting& splitting = splittings[k].emplace(split(context, product, k == 0));
    works[k] = product.work;
    if (k > 0) return;
    character = {s, standard_character(splitting), {}};
    precision.expect(character_identity_holds(W, results_, product, character.standard),
                     "an element and its summands do not add up to their product");
  });
  auto object = std::make_unique<Indecomposable>();
  for (auto& splitting : splittings) object->splittings.push_back(std::move(*splitting));
  for (std::size_t k = 1; k < descents.size(); ++k) {
    precision.expect(same_character(object->main(), object->splittings[k]),
                     "two descents of one element give different characters");
    braid(context, object->main(), object->splittings[k], works[k]);
  }
  character.canonical = in_canonical_basis(canonical_, w, character.standard);
  precision.expect(is_self_dual_and_positive(W, w, character.canonical),
                   "an element is not self-dual and positive");
  precision.check();
  store(w, std::move(character));
  keep(w, std::move(object));
  context.control.count_finished();
}

}  // namespace pcanon
