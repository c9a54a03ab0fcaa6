// The model's arithmetic on its own, for tests and benchmarks.
#include "arithmetic/elimination.hpp"
#include "bindings/convert.hpp"

namespace pcanon {
namespace {

struct Residues {
  Natural p;
  std::shared_ptr<Ring> ring;
  Matrix matrix;

  template <class F>
  Residues combined_with(const Residues& other, F&& f) const {
    if (p != other.p || ring->digits() != other.ring->digits())
      throw std::invalid_argument("the matrices are over different rings");
    Precision precision(ring->digits(), 0, log2_of(p));
    Control control;
    return {p, ring, f(Arithmetic(*ring, precision, control), matrix, other.matrix)};
  }
};

Residues from_rows(const std::vector<std::vector<py::object>>& rows, const py::object& p,
                   int digits, const std::string& vector_path) {
  std::shared_ptr<Ring> ring = make_ring(to_natural(p), digits, vector_path);
  const int height = static_cast<int>(rows.size()),
            width = height ? static_cast<int>(rows[0].size()) : 0;
  Matrix matrix(height, width, ring->limbs());
  const Matrix word(1, 1, ring->limbs()), radix(1, 1, ring->limbs()), sign(1, 1, ring->limbs());
  ring->set(radix, std::int64_t{1} << 32);
  for (int i = 0; i < height; ++i)
    for (int j = 0; j < width; ++j) {
      const py::object n = rows[i].at(j);
      const Natural size = to_natural(n.attr("__abs__")());
      const View entry = matrix.entry(i, j);
      ring->set(sign, n < py::int_(0) ? -1 : 1);
      ring->set(entry, 0);
      for (auto k = size.size(); k-- > 0;) {
        ring->set(word, size[k]);
        ring->multiply(entry, radix, entry, Mode::kAssign);
        ring->multiply(entry, sign, word, Mode::kAdd);
      }
    }
  return {to_natural(p), ring, std::move(matrix)};
}

int agreeing_digits(const Residues& a, const Residues& b) {
  const Residues gap = a.combined_with(b, [](const Arithmetic& arithmetic, View x, View y) {
    Matrix difference = arithmetic.clone(x);
    arithmetic.scale(difference, arithmetic.integer(1), y, Mode::kSubtract);
    return difference;
  });
  int digits = a.ring->digits();
  for (int i = 0; i < gap.matrix.rows; ++i)
    for (int j = 0; j < gap.matrix.columns; ++j)
      digits = std::min(digits, a.ring->valuation(gap.matrix.entry(i, j)));
  return digits;
}

}  // namespace

void bind_arithmetic(py::module_& module) {
  module.def("vector_paths", vector_paths);
  py::class_<Residues>(module, "Residues")
      .def(py::init(&from_rows), py::arg("rows"), py::arg("p"), py::arg("digits"),
           py::arg("vector_path") = "")
      .def_property_readonly("digits", [](const Residues& a) { return a.ring->digits(); })
      .def_property_readonly("limbs", [](const Residues& a) { return a.ring->limbs(); })
      .def("__matmul__",
           [](const Residues& a, const Residues& b) {
             return a.combined_with(b, std::mem_fn(&Arithmetic::product));
           })
      .def("solve", [](const Residues& a, const Residues& b) { return a.combined_with(b, solve); })
      .def("agreeing_digits", agreeing_digits);
}

}  // namespace pcanon
