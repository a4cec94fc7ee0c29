#pragma once

#include <mutex>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "cenote/core/frame.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote::python {

namespace py = pybind11;
using namespace py::literals;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// A value that Python's threads may share. They take turns with it, without holding the GIL.
template <typename Value>
class Shared {
 public:
  explicit Shared(Value value) : value_(std::move(value)) {}

  /// `work` must not touch Python.
  template <typename Work>
  auto with(Work&& work) {
    const py::gil_scoped_release released;
    return locked(work);
  }

  /// The same, for inside another's `with`.
  template <typename Work>
  auto locked(Work&& work) {
    const std::scoped_lock lock(*mutex_);
    return std::invoke(work, value_);
  }

 private:
  Value value_;
  std::unique_ptr<std::mutex> mutex_ = std::make_unique<std::mutex>();
};

using Map = Shared<Octree>;

// Each of these raises ValueError for the wrong shape, and names the argument.
Vector3 vector_from(const Array& array, const char* name);
std::vector<Vector3> rows_from(const Array& array, const char* name);
Points points_from(const Array& array, const char* name);
/// None is the identity. The matrix must be rigid.
Pose pose_from(const std::optional<Array>& array, const char* name);
Scan scan_from(const Array& points, const std::optional<Array>& no_returns, double beam_width);

Array array_of(const Vector3& vector);
Array array_of(const Pose& pose);
Array array_of(const std::vector<Vector3>& rows);
Array array_of(const Points& rows);

/// Raises TypeError for anything that is no reading.
void add_readings(const py::iterable& readings, Frame& frame);

void bind_readings(py::module_& module);
void bind_maps(py::module_& module);
void bind_robots(py::module_& module);

}  // namespace cenote::python
