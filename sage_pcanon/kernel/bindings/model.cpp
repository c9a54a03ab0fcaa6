// The costalk model.
#include "model/model.hpp"

#include "bindings/convert.hpp"

namespace pcanon {
void bind_model(py::module_& module) {
  py::class_<Model, Solver>(module, "Model")
      .def(py::init([](std::shared_ptr<Cosets> cosets, py::object p, int digits,
                       std::optional<int> margin, std::string vector_path) {
             return std::make_unique<Model>(cosets, to_natural(p), digits, margin, vector_path);
           }),
           py::arg("cosets").none(false), py::arg("p"), py::arg("digits"),
           py::arg("margin") = py::none(), py::arg("vector_path") = "")
      .def_static(
          "suggested_digits",
          [](py::object p, int length) { return Model::suggested_digits(to_natural(p), length); })
      .def_property_readonly("digits", &Model::digits)
      .def_property_readonly("lost_digits", &Model::lost_digits)
      .def("restart", &Model::restart, py::call_guard<py::gil_scoped_release>())
      .def("needs",
           [](Model& model, const ElementArray& array, Control& control) {
             const Elements elements = to_elements(*model.cosets(), array);
             return to_array(without_gil([&] { return model.needs(elements, control); }));
           })
      .def("has_matrices",
           [](const Model& model, const ElementArray& elements) {
             return map_to_array<bool>(to_elements(*model.cosets(), elements),
                                       [&](Element w) { return model.has_matrices(w); });
           })
      .def("matrix_bytes",
           [](const Model& model, const ElementArray& elements) {
             return map_to_array<std::int64_t>(to_elements(*model.cosets(), elements),
                                               [&](Element w) { return model.matrix_bytes(w); });
           })
      .def("dump_matrices",
           [](const Model& model, const ElementArray& array) {
             const Elements elements = to_elements(*model.cosets(), array);
             return py::bytes(without_gil([&] { return model.dump_matrices(elements); }));
           })
      .def("load_matrices",
           [](Model& model, std::string_view bytes) {
             return to_array(without_gil([&] { return model.load_matrices(bytes); }));
           })
      .def("drop_matrices", [](Model& model, const ElementArray& elements) {
        for (Element w : to_elements(*model.cosets(), elements)) model.drop_matrices(w);
      });
}

}  // namespace pcanon
