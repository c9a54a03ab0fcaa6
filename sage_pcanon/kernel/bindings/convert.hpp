// Between numpy's arrays and the kernel's vectors.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "arithmetic/natural.hpp"
#include "coxeter/solver.hpp"

namespace pcanon {

namespace py = pybind11;

using ElementArray = py::array_t<Element, py::array::c_style | py::array::forcecast>;

inline Elements to_elements(const Cosets& cosets, const ElementArray& array) {
  Elements elements(array.data(), array.data() + array.size());
  for (Element x : elements) cosets.check_element(x);
  return elements;
}

inline Natural to_natural(py::object n) {
  n = py::module_::import("operator").attr("index")(n);
  if (n < py::int_(0)) throw std::invalid_argument("p must be a prime or 0");
  Natural words;
  for (; n > py::int_(0); n = n >> py::int_(32))
    words.push_back((n & py::int_(0xffffffffu)).cast<std::uint32_t>());
  return words;
}

// The array takes the vector over, without a copy.
template <class T>
py::array_t<T> to_array(std::vector<T> values) {
  auto* owned = new std::vector<T>(std::move(values));
  py::capsule owner(owned, [](void* p) { delete static_cast<std::vector<T>*>(p); });
  return py::array_t<T>(static_cast<py::ssize_t>(owned->size()), owned->data(), owner);
}

// The array of f(x), for x in elements.
template <class T, class F>
py::array_t<T> map_to_array(const Elements& elements, F&& f) {
  py::array_t<T> values(static_cast<py::ssize_t>(elements.size()));
  T* out = values.mutable_data();
  for (Element x : elements) *out++ = f(x);
  return values;
}

inline py::tuple to_columns(Terms terms) {
  return py::make_tuple(to_array(std::move(terms.w)), to_array(std::move(terms.x)),
                        to_array(std::move(terms.degree)), to_array(std::move(terms.coefficient)));
}

template <class F>
auto without_gil(F&& f) {
  py::gil_scoped_release released;
  return f();
}

}  // namespace pcanon
