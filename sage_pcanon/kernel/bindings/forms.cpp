// The intersection-form algorithm, and the form of any word.
#include "forms/forms.hpp"

#include "bindings/convert.hpp"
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

}  // namespace

void bind_forms(py::module_& module) {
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
      .def("take_surveyed",
           [](Forms& forms) {
             py::list surveyed;
             for (const auto& [rows, rank] : forms.take_surveyed()) {
               std::vector<std::int64_t> entries;
               for (const auto& row : rows) entries.insert(entries.end(), row.begin(), row.end());
               const std::size_t columns = rows.empty() ? 0 : rows[0].size();
               surveyed.append(py::make_tuple(to_matrix(entries, rows.size(), columns), rank));
             }
             return surveyed;
           })
      .def("cheap_words", [](Forms& forms, Element x, Element w, Control& control) {
        forms.cosets()->check_element(x);
        forms.cosets()->check_element(w);
        return without_gil([&] { return forms.cheap_words(x, w, control); });
      });
}

}  // namespace pcanon
