// Python's arrays as plain memory, and the checks on what is in them.
#pragma once

#include <nanobind/nanobind.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <initializer_list>
#include <type_traits>

namespace nb = nanobind;

namespace ikcli {

// A view of a C-contiguous array of T. Of any other object it is empty, and holds no shape.
// nb::ndarray would do, but importing one takes as long as several iterations.
template <typename T>
class Buffer {
 public:
  explicit Buffer(nb::handle object) {
    constexpr int kAccess = std::is_const_v<T> ? 0 : PyBUF_WRITABLE;
    if (PyObject_GetBuffer(object.ptr(), &view_, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | kAccess)) {
      PyErr_Clear();
      return;
    }
    const char* codes = std::is_same_v<T, bool> ? "?" : std::is_integral_v<T> ? "lq" : "d";
    usable_ = view_.itemsize == sizeof(T) && std::strlen(view_.format) == 1 &&
              std::strchr(codes, view_.format[0]);
  }
  Buffer(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  T* data() const { return static_cast<T*>(view_.buf); }
  std::size_t size() const { return usable_ ? view_.len / sizeof(T) : 0; }
  bool holds(std::size_t count) const { return usable_ && size() == count; }
  bool has_shape(std::initializer_list<std::size_t> shape) const {
    const auto same = [](std::size_t wanted, Py_ssize_t own) { return wanted == std::size_t(own); };
    return usable_ &&
           std::equal(shape.begin(), shape.end(), view_.shape, view_.shape + view_.ndim, same);
  }

 private:
  Py_buffer view_{};
  bool usable_ = false;
};

// These two are stricter than ikcli/arrays.py and as_transform, and so only spare NumPy work that
// would change nothing. There it would cost as much as the solve.
constexpr double kLargestValue = 1e9, kLargestDefect = 2.5e-13;

inline bool usable(const Buffer<const double>& values) {
  const auto in_range = [](double value) { return std::abs(value) <= kLargestValue; };
  return std::all_of(values.data(), values.data() + values.size(), in_range);
}

inline bool all_rigid(const Buffer<const double>& poses) {
  for (const double* m = poses.data(); m < poses.data() + poses.size(); m += 16) {
    // The first two rows are perpendicular unit vectors, and the third is their cross product.
    const double defect =
        (std::abs(m[0] * m[0] + m[1] * m[1] + m[2] * m[2] - 1) +
         std::abs(m[4] * m[4] + m[5] * m[5] + m[6] * m[6] - 1)) +
        (std::abs(m[0] * m[4] + m[1] * m[5] + m[2] * m[6]) +
         std::abs(m[1] * m[6] - m[2] * m[5] - m[8])) +
        (std::abs(m[2] * m[4] - m[0] * m[6] - m[9]) + std::abs(m[0] * m[5] - m[1] * m[4] - m[10]));
    const double distance = std::abs(m[3]) + std::abs(m[7]) + std::abs(m[11]);
    const bool affine = m[12] == 0 && m[13] == 0 && m[14] == 0 && m[15] == 1;
    if (!(affine && defect <= kLargestDefect && distance <= kLargestValue)) return false;
  }
  return poses.size() > 0;
}

}  // namespace ikcli
