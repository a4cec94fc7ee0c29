#include "cenote/drivers/files/cloud_file.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/float_scan.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/pcd_file.hpp"
#include "cenote/drivers/files/ply_points.hpp"
#include "cenote/drivers/files/survey_file.hpp"

namespace cenote {
namespace {

Cloud read_text_cloud(const FilePath& path) {
  const NumberTable table = read_number_table(path, 3);
  if (table.columns < 3) throw InputError(table.place_of(0), "a point needs x, y and z");
  require_few_enough_points(static_cast<double>(table.rows()), path);
  const auto column_of = [&](const std::string& axis, const char* paraview) {
    const std::optional<size_t> plain = table.length_column(axis);
    return plain ? plain : table.column({paraview, "_" + axis});
  };
  std::array columns{column_of("x", "points_0"), column_of("y", "points_1"),
                     column_of("z", "points_2")};
  if (!columns[0] || !columns[1] || !columns[2]) {
    table.require_numbers(3);
    columns = {0, 1, 2};
  }
  const std::vector<double> scales = table.scales();
  Cloud cloud;
  for (size_t i = 0; i < table.rows(); ++i) {
    const auto cell = [&](int axis) {
      return table.row(i)[*columns[axis]] * scales[*columns[axis]];
    };
    cloud.points.emplace_back(cell(0), cell(1), cell(2));
  }
  return cloud;
}

Cloud finite_part_of(Cloud cloud, const FilePath& path) {
  std::erase_if(cloud.points, [](const Vector3& point) { return !point.allFinite(); });
  if (!std::ranges::all_of(cloud.points, is_on_earth) ||
      !is_on_earth(cloud.cloud_from_sensor.translation()))
    throw InputError(path, "a point is beyond the limit of 10,000 km");
  if (!cloud.cloud_from_sensor.linear().isUnitary(0.01))
    throw InputError(path, "the pose of a scan is damaged");
  return cloud;
}

}  // namespace

Scan Cloud::scan() const {
  const Pose sensor_from_cloud = cloud_from_sensor.inverse();
  Scan result;
  result.hits.reserve(points.size());
  for (const Vector3& point : points) {
    if (!point.isZero(0)) result.hits.emplace_back((sensor_from_cloud * point).cast<float>());
  }
  return result;
}

bool is_cloud_file(const FilePath& path) {
  return is_survey_file(path) ||
         std::ranges::count(std::array{".pcd", ".ply", ".xyz", ".pts", ".bin", ".3d"},
                            extension_of(path)) > 0;
}

std::vector<Cloud> read_scans(const FilePath& path, int bin_floats) {
  require_file(path);
  const std::string extension = extension_of(path);
  if (!is_cloud_file(path) && extension != ".csv" && extension != ".txt")
    throw InputError(path,
                     "is not a point cloud: .pcd, .ply, .las, .laz, .e57, .bin, .3d, .xyz, .pts, "
                     ".csv or .txt");
  std::vector<Cloud> scans = is_survey_file(path) ? read_survey(path) : std::vector<Cloud>(1);
  if (scans.empty()) throw InputError(path, "holds no scans");
  if (!is_survey_file(path))
    scans[0] = extension == ".pcd"   ? read_pcd(path)
               : extension == ".ply" ? Cloud{read_ply_points(path)}
               : extension == ".bin" ? Cloud{read_float_scan(path, bin_floats)}
                                     : read_text_cloud(path);
  if (extension == ".3d") {
    for (Vector3& point : scans[0].points) point = axes_from_3dtk() * point / 100;
  }
  for (Cloud& scan : scans) scan = finite_part_of(std::move(scan), path);
  return scans;
}

Cloud read_cloud(const FilePath& path, int bin_floats) {
  std::vector<Cloud> scans = read_scans(path, bin_floats);
  Cloud whole = std::move(scans.front());
  for (const Cloud& scan : std::span(scans).subspan(1))
    whole.points.insert(whole.points.end(), scan.points.begin(), scan.points.end());
  return whole;
}

Eigen::Matrix3d axes_from_3dtk() {
  return (Eigen::Matrix3d() << 0, 0, 1, -1, 0, 0, 0, 1, 0).finished();
}

}  // namespace cenote
