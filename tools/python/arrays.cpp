// NumPy arrays to and from Eigen.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/tools/python/bindings.hpp"

namespace cenote::python {
namespace {

using RowMajor4 = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

void require_shape(bool is_right, const Array& array, const char* name, const char* wanted) {
  if (!is_right)
    throw py::value_error(
        py::str("{} must have shape {}, not {}").format(name, wanted, array.attr("shape")));
}

}  // namespace

Vector3 vector_from(const Array& array, const char* name) {
  require_shape(array.ndim() == 1 && array.shape(0) == 3, array, name, "(3,)");
  Vector3 vector(array.data());
  if (!is_on_earth(vector))
    throw py::value_error(py::str("{} must be finite, and within 10,000 km").format(name));
  return vector;
}

std::vector<Vector3> rows_from(const Array& array, const char* name) {
  require_shape(array.ndim() == 2 && array.shape(1) == 3, array, name, "(N, 3)");
  std::vector<Vector3> rows(array.shape(0));
  for (size_t i = 0; i < rows.size(); ++i) rows[i] = Vector3(array.data() + 3 * i);
  return rows;
}

Points points_from(const Array& array, const char* name) {
  Points points;
  for (const Vector3& row : rows_from(array, name)) points.emplace_back(row.cast<float>());
  return points;
}

Pose pose_from(const std::optional<Array>& array, const char* name) {
  constexpr double kTolerance = 1e-3;
  if (!array) return Pose::Identity();
  require_shape(array->ndim() == 2 && array->shape(0) == 4 && array->shape(1) == 4, *array, name,
                "(4, 4)");
  Pose pose;
  pose.matrix() = RowMajor4(array->data());
  if (!pose.matrix().allFinite() || !is_on_earth(pose.translation()) ||
      !pose.linear().isUnitary(kTolerance) || pose.linear().determinant() < 0 ||
      !pose.matrix().row(3).isApprox(Eigen::RowVector4d::UnitW()))
    throw py::value_error(py::str("{} is not a rigid transform").format(name));
  return perturbed(pose, Vector6::Zero());
}

Scan scan_from(const Array& points, const std::optional<Array>& no_returns, double beam_width) {
  if (!(beam_width >= 0 && beam_width < kPi))
    throw py::value_error("beam_width must be from 0 to pi");
  Scan scan{{}, {}, beam_width};
  scan.hits = points_from(points, "points");
  if (no_returns) scan.no_returns = points_from(*no_returns, "no_returns");
  return scan;
}

Array array_of(const Vector3& vector) { return Array(3, vector.data()); }

Array array_of(const Pose& pose) { return Array({4, 4}, RowMajor4(pose.matrix()).data()); }

Array array_of(const std::vector<Vector3>& rows) {
  return Array({static_cast<py::ssize_t>(rows.size()), py::ssize_t{3}},
               rows.empty() ? nullptr : rows[0].data());
}

Array array_of(const Points& rows) {
  std::vector<Vector3> doubles;
  for (const Point& row : rows) doubles.emplace_back(row.cast<double>());
  return array_of(doubles);
}

}  // namespace cenote::python
