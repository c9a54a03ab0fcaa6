// The module sage_pcanon.kernel._native. _native.pyi documents it.
#include "bindings/convert.hpp"
#include "support/memory.hpp"

namespace pcanon {
void bind_coxeter(py::module_& module);
void bind_arithmetic(py::module_& module);
void bind_model(py::module_& module);
void bind_forms(py::module_& module);
void bind_w_graph(py::module_& module);
void bind_weights(py::module_& module);
void bind_fock(py::module_& module);
}  // namespace pcanon

PYBIND11_MODULE(_native, module) {
  using namespace pcanon;

  py::register_exception<Interrupted>(module, "Interrupted");
  py::register_exception<PrecisionExhausted>(module, "PrecisionExhausted", PyExc_ArithmeticError);
  py::register_exception<MatricesLost>(module, "MatricesLost");
  py::register_exception<Inconsistent>(module, "Inconsistent", PyExc_ArithmeticError);
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const OutOfMemory& error) {
      PyErr_SetString(PyExc_MemoryError, error.what());
    }
  });

  py::class_<Control>(module, "Control")
      .def(py::init<int, std::uint64_t>(), py::arg("threads") = 1, py::arg("max_memory") = 0)
      .def("stop", &Control::stop)
      .def_property_readonly("finished", &Control::finished);

  module.def("resident_bytes", &resident_bytes);
  module.def("start_trace", &Trace::start);
  module.def("finish_trace", [] {
    const Trace::Events events = Trace::finish();
    return std::pair(std::string(events.kinds.begin(), events.kinds.end()), events.values);
  });

  bind_coxeter(module);
  bind_arithmetic(module);
  bind_model(module);
  bind_forms(module);
  bind_w_graph(module);
  bind_weights(module);
  bind_fock(module);
}
