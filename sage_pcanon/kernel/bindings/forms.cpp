// The intersection-form algorithm, and the form of any word.
#include "forms/forms.hpp"

#include "bindings/convert.hpp"
#include "forms/local/double_cosets.hpp"
#include "forms/word_form.hpp"

namespace pcanon {
namespace {

Allowed to_allowed(const std::vector<std::string>& names) {
  Allowed allowed{};
  for (const std::string& name : names) {
    const auto way = std::find(kWayNames, kWayNames + kForm, name) - kWayNames;
    if (way == kForm) throw std::invalid_argument("unknown deduction " + name);
    allowed[way] = true;
  }
  return allowed;
}

py::array to_matrix(std::vector<std::int64_t> entries, std::size_t rows, std::size_t columns) {
  return to_array(std::move(entries)).reshape({rows, columns});
}

py::array form_modulo(const CartanMatrix& cartan, const Word& word, const Word& x, int degree,
                      std::uint64_t prime, Control& control) {
  if (prime % 2 == 0 || prime < 3 || prime >> 62)
    throw std::invalid_argument("the modulus must be an odd prime below 2^62");
  std::vector<std::int64_t> entries;
  const auto [rows, columns] = without_gil([&] {
    const Pairing form = word_form(cartan, word, x, degree, Field(prime), control);
    control.reserve(form.rows() * form.columns() * sizeof(std::int64_t));
    entries.resize(form.rows() * form.columns());
    control.for_chunks(form.rows(), 16, [&](std::size_t i) {
      const auto row = form.row(i);
      std::copy(row.begin(), row.end(), entries.begin() + i * form.columns());
    });
    return std::pair(form.rows(), form.columns());
  });
  return to_matrix(std::move(entries), rows, columns);
}

template <class Surveyor>
py::list take_surveyed(Surveyor& surveyor) {
  py::list surveyed;
  for (const auto& [rows, rank] : surveyor.take_surveyed()) {
    std::vector<std::int64_t> entries;
    for (const auto& row : rows) entries.insert(entries.end(), row.begin(), row.end());
    const std::size_t columns = rows.empty() ? 0 : rows[0].size();
    surveyed.append(py::make_tuple(to_matrix(entries, rows.size(), columns), rank));
  }
  return surveyed;
}

void bind_pairs(py::module_& module) {
  py::class_<Pairs>(module, "Pairs")
      .def(py::init([](const CartanMatrix& cartan, std::uint32_t p,
                       const std::vector<std::string>& deductions) {
        return std::make_unique<Pairs>(cartan, p, to_allowed(deductions));
      }))
      .def_readonly_static("LARGEST_RANK", &SparseCosets::kLargestRank)
      .def_property_readonly("forms", &Pairs::forms)
      .def("forget", &Pairs::forget, py::call_guard<py::gil_scoped_release>())
      .def("take_surveyed", take_surveyed<Pairs>)
      .def(
          "coefficients",
          [](Pairs& pairs, const std::vector<std::pair<Word, std::vector<int>>>& terms,
             const Word& w, Control& control) {
            std::vector<std::vector<std::int64_t>> found(terms.size());
            control.for_each(terms.size(), [&](std::size_t i) {
              for (int d : terms[i].second)
                found[i].push_back(pairs.coefficient(terms[i].first, w, d, control));
            });
            return found;
          },
          py::call_guard<py::gil_scoped_release>())
      .def(
          "outline",
          [](Pairs& pairs, const Word& x, const Word& w, Control& control) {
            return pairs.ask(
                x, w, [&](PairSolver& solver, Pair pair) { return solver.outline(pair, control); });
          },
          py::call_guard<py::gil_scoped_release>())
      .def(
          "cheap_word",
          [](Pairs& pairs, const Word& x, const Word& w, Control& control) {
            return pairs.ask(x, w, [&](PairSolver& solver, Pair pair) {
              return solver.cheap_word(pair, control);
            });
          },
          py::call_guard<py::gil_scoped_release>());
}

using WordTerms = std::vector<std::tuple<Word, int, std::int64_t>>;

DoubleCosets::LastStep last_step(DoubleCosets& module, const Word& w) {
  if (w.empty()) throw std::invalid_argument("the identity has no last step");
  return module.last_step(module.cosets().element(w));
}

WordTerms step_product(DoubleCosets& module, const Word& u, const Word& w, Control& control) {
  const DoubleCosets::LastStep step = last_step(module, w);
  const Element factor = module.cosets().element(u);
  if (!contains(module.cosets().absorbed(factor), step.overlap))
    throw std::invalid_argument("a term lacks a descent of its element");
  WordTerms terms;
  for (const auto& [x, degree, coefficient] :
       module.product(factor, step.block, step.overlap, control))
    terms.emplace_back(module.cosets().word(x), degree, coefficient);
  return terms;
}

void bind_double_cosets(py::module_& module) {
  py::class_<DoubleCosets>(module, "DoubleCosets")
      .def(py::init([](const CartanMatrix& cartan, const std::vector<int>& parabolic) {
        const Cosets checked(cartan, parabolic);
        Mask nodes = 0;
        for (int s : parabolic) nodes |= bit(s % SparseCosets::kLargestRank);
        return std::make_unique<DoubleCosets>(cartan, nodes);
      }))
      .def("rest", [](DoubleCosets& self,
                      const Word& w) { return self.cosets().word(last_step(self, w).rest); })
      .def("product", step_product, py::call_guard<py::gil_scoped_release>());
}

}  // namespace

void bind_forms(py::module_& module) {
  bind_pairs(module);
  bind_double_cosets(module);
  py::register_exception<UnluckyPrime>(module, "UnluckyPrime", PyExc_ArithmeticError);
  module.def("form_modulo", form_modulo);
  py::class_<Forms, Solver>(module, "Forms")
      .def(py::init([](std::shared_ptr<Cosets> cosets, std::uint32_t p,
                       const std::vector<std::string>& deductions, bool survey) {
             return std::make_unique<Forms>(cosets, p, to_allowed(deductions), survey);
           }),
           py::arg("cosets").none(false), py::arg("p"), py::arg("deductions"),
           py::arg("survey") = false)
      .def_readonly_static("LARGEST_RANK", &Group::kLargestRank)
      .def("drop_graph", &Forms::drop_graph, py::call_guard<py::gil_scoped_release>())
      .def("statistics",
           [](const Forms& forms) {
             py::dict counts;
             for (int way = 0; way < kWays; ++way) counts[kWayNames[way]] = forms.tally()[way];
             return counts;
           })
      .def_property_readonly("rows_made",
                             [](const Forms& forms) {
                               return std::pair(forms.graph().rows_made(),
                                                forms.graph().rows_made_again());
                             })
      .def("dump_rows",
           [](Forms& forms, const ElementArray& array, Control& control) {
             const Elements elements = to_elements(*forms.cosets(), array);
             return py::bytes(without_gil([&] { return forms.dump_rows(elements, control); }));
           })
      .def("load_rows", &Forms::load_rows, py::call_guard<py::gil_scoped_release>())
      .def("first_of_orbits",
           [](Forms& forms, const ElementArray& array, Control& control) {
             const Elements elements = to_elements(*forms.cosets(), array);
             return to_array(without_gil([&] { return forms.first_of_orbits(elements, control); }));
           })
      .def("terms_of_parents",
           [](const Forms& forms, const ElementArray& elements) {
             return map_to_array<std::int64_t>(
                 to_elements(*forms.cosets(), elements),
                 [&](Element w) { return forms.terms_of_parents(w); });
           })
      .def("take_surveyed", take_surveyed<Forms>)
      .def("cheap_words", [](Forms& forms, Element x, Element w, Control& control) {
        forms.cosets()->check_element(x);
        forms.cosets()->check_element(w);
        return without_gil([&] { return forms.cheap_words(x, w, control); });
      });
}

}  // namespace pcanon
