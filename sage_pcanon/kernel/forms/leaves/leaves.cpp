// Leaves grow from the end of the expression backwards. A part of a leaf maps B_x to the object of
// a reduced word times the steps that have been passed. The parts that have reached one word are
// kept together, so that the costly rewriting of the word is done once, as a sparse matrix.
#include "forms/leaves/leaves.hpp"

#include <mutex>
#include <tuple>
#include <utility>

#include "forms/leaves/bundle.hpp"
#include "forms/leaves/rewriting.hpp"
#include "support/checked.hpp"

namespace pcanon {
namespace {

// Work is counted in coefficients. Bundles are taken on in batches, and then freed.
constexpr std::size_t kWorkOfRow = 30, kWorthSharing = 20'000, kWorkInBatch = 1 << 23;
constexpr std::size_t kWorkInTask = 8000;

template <class Subexpression>
class Grower {
 public:
  Grower(Chambers& chambers, const Fibre& fibre, int d, Control& control)
      : chambers_(chambers), field_(chambers.field()), fibre_(fibre), d_(d), control_(control) {}

  LightLeaves grow(Word x, bool counted) {
    start(std::move(x));
    for (level_ = fibre_.levels(); level_ > 0; --level_) {
      Bundles current = std::exchange(next_, {});
      while (!current.empty()) {
        std::vector<Move> moves;
        std::size_t work = 0;
        auto end = current.begin();
        for (; end != current.end() && work < kWorkInBatch; ++end) {
          const auto& edges = end->second.node->edges;
          for (const Fibre::Edge& edge : edges) moves.push_back({&end->first, &end->second, &edge});
          work += edges.size() * (end->second.size() + kWorkOfRow * end->second.rows.size());
        }
        is_shared_ = work > kWorthSharing;
        make(moves);
        for_each(moves.size(), [&](std::size_t i) { moves[i].release(); });
        current.erase(current.begin(), end);
      }
      if (counted) control_.count_finished();
    }
    return collect(next_[Word{}]);
  }

 private:
  using Bundles = std::map<Word, Bundle<Subexpression>>;
  using Rewriter = Rewriting<Subexpression>;
  using Source = std::pair<std::uint32_t, const Fibre::Edge*>;

  // One bundle along one edge.
  struct Move {
    const Word* word;
    Bundle<Subexpression>* source;
    const Fibre::Edge* edge;
    Word target_word{};
    std::vector<int> degrees{};         // of the parts that go on
    std::vector<Subexpression> rows{};  // which the transfer's targets name, until they are joined
    Transfer transfer{};

    void release() {
      if (edge == &source->node->edges[0]) source->pieces = {}, source->row_numbers.clear();
      transfer = {};
    }
  };

  template <class Body>
  void for_each(std::size_t count, Body&& body) const {
    if (is_shared_) return control_.for_each(count, body);
    for (std::size_t i = 0; i < count; ++i) body(i);
  }

  bool may_finish(int degree, const Fibre::Node& node) const {
    const int least = degree + node.least_degree, greatest = degree + node.greatest_degree;
    return (least - d_) % 2 == 0 &&
           ((least <= d_ && d_ <= greatest) || (least <= -d_ && -d_ <= greatest));
  }

  // The form's diagonal is divided by the product of the x_k(alpha) along the word of x.
  void start(Word x) {
    const Fibre::Edge& entry = fibre_.entry();
    if (!entry.below || !may_finish(entry.degree, *entry.below)) return;
    Residue weight = entry.weight;
    Chamber y = Chambers::kStart;
    for (int s : x)
      weight = field_.multiply(weight, chambers_.inverse_root(y = chambers_.times(y, s), s));
    Rewriter rewriter(chambers_, control_, std::move(x));
    rewriter.shorten(y, fibre_.block(fibre_.levels()));
    Subexpression whole;
    for (std::size_t k = 0; k < rewriter.word.size(); ++k) whole.set(k, true);
    auto& parts = next_[rewriter.word];
    parts.node = entry.below;
    parts.degrees = {entry.degree};
    parts.pieces = {Piece{{{0, 1, 0, weight}}, {{parts.row_of(whole), field_.one()}}}};
    parts.degrees_in_row = {degree_bit(entry.degree)};
  }

  void make(std::vector<Move>& moves) {
    for_each(moves.size(), [&](std::size_t i) {
      with_chambers([&](Chambers& chambers) { rewrite(chambers, moves[i]); });
    });

    std::map<Word, std::vector<Move*>> by_word;
    for (Move& move : moves)
      if (!move.degrees.empty()) by_word[move.target_word].push_back(&move);
    std::vector<std::pair<Bundle<Subexpression>*, const std::vector<Move*>*>> targets;
    for (const auto& [word, arriving] : by_word) targets.emplace_back(&next_[word], &arriving);
    for_each(targets.size(), [&](std::size_t k) {
      for (Move* move : *targets[k].second) join(*move, *targets[k].first);
    });

    struct Task {
      const Transfer* transfer;
      const Piece *first, *end;
      Parts* target;
      std::vector<Piece> made{};
    };
    std::vector<Task> tasks;
    for (const auto& [target, arriving] : targets)
      for (const Move* move : *arriving) {
        const auto cuts = move->source->cuts(std::max(kWorkInTask, move->transfer.targets.size()));
        for (std::size_t k = 1; k < cuts.size(); ++k)
          tasks.push_back({&move->transfer, cuts[k - 1], cuts[k], target});
      }
    for_each(tasks.size(), [&](std::size_t k) {
      Task& task = tasks[k];
      task.made = task.transfer->apply(task.first, task.end, *task.target, field_, control_);
    });
    for (Task& task : tasks)
      for (Piece& piece : task.made) task.target->pieces.push_back(std::move(piece));
  }

  // Chambers grow as they are used, so each thread has a copy.
  template <class Work>
  void with_chambers(Work&& work) {
    if (!is_shared_) return work(chambers_);
    std::unique_ptr<Chambers> own;
    {
      std::lock_guard lock(mutex_);
      if (!spare_.empty()) own = std::move(spare_.back()), spare_.pop_back();
    }
    if (!own) own = std::make_unique<Chambers>(chambers_);
    work(*own);
    std::lock_guard lock(mutex_);
    spare_.push_back(std::move(own));
  }

  void rewrite(Chambers& chambers, Move& move) const {
    const auto& source = *move.source;
    const Fibre::Edge& edge = *move.edge;
    std::vector<std::uint32_t>& numbers = move.transfer.parts;
    numbers.assign(source.degrees.size(), kNoPart);
    std::uint64_t going_on = 0;
    for (std::size_t i = 0; i < numbers.size(); ++i)
      if (const int degree = source.degrees[i] + edge.degree; may_finish(degree, *edge.below)) {
        numbers[i] = static_cast<std::uint32_t>(move.degrees.size());
        move.degrees.push_back(degree);
        going_on |= degree_bit(source.degrees[i]);
      }
    if (move.degrees.empty()) return;
    Rewriter rewriter(chambers, control_, *move.word);
    const auto sources = comultiply(chambers, rewriter, source, going_on, *edge.reversed);
    rewriter.shorten(edge.through, fibre_.block(level_ - 1));
    tabulate(rewriter, sources, move);
    move.target_word = std::move(rewriter.word);
  }

  // Lengthens the word by b. The terms' sources are a row, and the edge that a path then takes.
  std::vector<Source> comultiply(Chambers& chambers, Rewriter& rewriter,
                                 const Bundle<Subexpression>& parts, std::uint64_t degrees,
                                 const Word& reversed) const {
    const int first = static_cast<int>(rewriter.word.size());
    rewriter.word.insert(rewriter.word.end(), reversed.rbegin(), reversed.rend());
    std::vector<Source> sources;
    std::vector<typename Rewriter::Term> ways;  // whose sources are the chambers reached
    for (std::uint32_t row = 0; row < parts.rows.size(); ++row) {
      if (!(parts.degrees_in_row[row] & degrees)) continue;
      control_.poll();
      const auto start = static_cast<std::uint32_t>(rewriter.walk(parts.rows[row], first));
      ways.assign(1, {start, parts.rows[row], field_.one()});
      for (int k = first; k < static_cast<int>(rewriter.word.size()); ++k) {
        if (ways.size() >= 1 << 16) {  // Each letter doubles them.
          control_.poll();
          control_.reserve(2 * ways.size() * sizeof(ways[0]));
        }
        for (std::size_t i = 0, count = ways.size(); i < count; ++i) {
          auto way = ways[i];
          const int s = rewriter.word[k];
          ways[i].value = field_.multiply(way.value, chambers.inverse_root(way.source, s));
          way.bits.set(k, true);
          ways.push_back({static_cast<std::uint32_t>(chambers.times(way.source, s)), way.bits,
                          field_.negate(ways[i].value)});
        }
      }
      const std::size_t known = sources.size();
      for (const auto& way : ways) {
        const Source source{row, fibre_.edge_through(chambers, level_, way.source)};
        if (!source.second) continue;
        const std::size_t k =
            std::find(sources.begin() + known, sources.end(), source) - sources.begin();
        if (k == sources.size()) sources.push_back(source);
        rewriter.terms.push_back({static_cast<std::uint32_t>(k), way.bits, way.value});
        if (rewriter.terms.size() % 65536 == 0) control_.poll();
      }
    }
    return sources;
  }

  static void tabulate(const Rewriter& rewriter, const std::vector<Source>& sources, Move& move) {
    Transfer& transfer = move.transfer;
    const std::size_t rows = move.source->rows.size();
    transfer.starts.resize(rows + 1);
    std::vector<std::tuple<Chamber, Subexpression, std::uint32_t>> order;
    order.reserve(rewriter.terms.size());
    transfer.images.reserve(rewriter.terms.size());
    for (const auto& term : rewriter.terms) {
      const auto [row, edge] = sources[term.source];
      ++transfer.starts[row + 1];
      order.emplace_back(edge->through, term.bits, transfer.images.size());
      transfer.images.push_back({0, term.value});
    }
    for (std::size_t row = 0; row < rows; ++row) transfer.starts[row + 1] += transfer.starts[row];
    std::sort(order.begin(), order.end());
    for (const auto& [through, bits, image] : order) {
      auto& targets = transfer.targets;
      if (targets.empty() || targets.back().edge->through != through || !(move.rows.back() == bits))
        targets.push_back({sources[rewriter.terms[image].source].second, 0}),
            move.rows.push_back(bits);
      transfer.images[image].row = static_cast<std::uint32_t>(targets.size() - 1);
    }
  }

  // Gives the parts and the rows of a move their numbers in the target.
  static void join(Move& move, Bundle<Subexpression>& target) {
    target.node = move.edge->below;
    const auto first = checked_cast<std::int32_t>(target.degrees.size());
    target.degrees.insert(target.degrees.end(), move.degrees.begin(), move.degrees.end());
    for (std::uint32_t& number : move.transfer.parts)
      if (number != kNoPart) number += first;
    for (std::size_t t = 0; t < move.rows.size(); ++t)
      move.transfer.targets[t].row = target.row_of(move.rows[t]);
  }

  // The empty word has one subexpression, so each column is one coefficient.
  LightLeaves collect(Parts& last) {
    const auto cuts = last.cuts(kWorkInTask);
    LightLeaves leaves{std::move(last.degrees), {}};
    leaves.runs.resize(cuts.size() - 1);
    is_shared_ = leaves.runs.size() > 2;
    for_each(leaves.runs.size(), [&](std::size_t k) {
      for (auto i = cuts[k] - cuts[0]; i < cuts[k + 1] - cuts[0]; ++i) {
        const Piece piece = std::move(last.pieces[i]);
        const Coefficient* coefficient = piece.coefficients.data();
        for (const Column& column : piece.columns)
          leaves.runs[k].push_back({column.path, column.part, coefficient++->value, column.weight});
      }
    });
    return leaves;
  }

  Chambers& chambers_;
  const Field& field_;
  const Fibre& fibre_;
  const int d_;
  Control& control_;
  int level_ = 0;
  Bundles next_;
  bool is_shared_ = false;
  std::mutex mutex_;  // for the spare copies
  std::vector<std::unique_ptr<Chambers>> spare_;
};

}  // namespace

LightLeaves light_leaves(Chambers& chambers, const Expression& expression, const Word& x, int d,
                         Control& control, bool counted) {
  int length = 0;
  for (const Step* step : expression) length += step->length();
  if (length > kLongestWord) throw std::invalid_argument("a word may have at most 1024 letters");
  if (static_cast<int>(x.size()) > length) return {};
  Chamber top = Chambers::kStart;
  for (int s : x) top = chambers.times(top, s);
  const Fibre fibre(chambers, expression, top, control);
  if (length <= Bits<1>::kLetters)
    return Grower<Bits<1>>(chambers, fibre, d, control).grow(x, counted);
  if (length <= Bits<2>::kLetters)
    return Grower<Bits<2>>(chambers, fibre, d, control).grow(x, counted);
  return Grower<Bits<kLongestWord / 64>>(chambers, fibre, d, control).grow(x, counted);
}

}  // namespace pcanon
