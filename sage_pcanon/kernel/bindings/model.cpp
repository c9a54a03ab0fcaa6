// The costalk model.
#include "model/model.hpp"

#include "bindings/convert.hpp"

namespace pcanon {
void bind_model(py::module_& module) {
  py::class_<Model, Solver>(module, "Model")
      .def(py::init([](std::shared_ptr<Cosets> cosets, py::object p, int digits,
                       std::optional<int> margin, std::string vector_path, bool automorphisms,
                       bool proof) {
             return std::make_unique<Model>(
                 cosets, to_natural(p), digits,
                 Model::Options{margin, vector_path, automorphisms, proof});
           }),
           py::arg("cosets").none(false), py::arg("p"), py::arg("digits"),
           py::arg("margin") = py::none(), py::arg("vector_path") = "",
           py::arg("automorphisms") = false, py::arg("proof") = false)
      .def_static(
          "suggested_digits",
          [](py::object p, int length) { return Model::suggested_digits(to_natural(p), length); })
      .def_property_readonly("digits", &Model::digits)
      .def_property_readonly("lost_digits", &Model::lost_digits)
      .def_property_readonly("images", &Model::images)
      .def_property_readonly("spilled_bytes", &Model::spilled_bytes)
      .def_property_readonly("bytes_read", &Model::bytes_read)
      .def("drop_leaves", &Model::drop_leaves, py::call_guard<py::gil_scoped_release>())
      .def("spill", &Model::spill, py::call_guard<py::gil_scoped_release>())
      .def(
          "note_saved",
          [](Model& model, Element w, const std::string& path, std::uint64_t end) {
            model.cosets()->check_element(w);
            model.note_saved(w, path, end);
          },
          py::call_guard<py::gil_scoped_release>())
      .def("drop_spent",
           [](Model& model, const ElementArray& elements) {
             model.drop_spent(to_elements(*model.cosets(), elements));
           })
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
