#include "cenote/drivers/files/cloud_file.hpp"

#include <fmt/core.h>
#include <pcl/PCLPointCloud2.h>
#include <pcl/console/print.h>
#include <pcl/io/pcd_io.h>
#include <pcl/io/ply_io.h>

#include <cstring>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {
namespace {

template <typename Number>
double load_as(const uint8_t* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

struct Coordinate {
  size_t offset;
  double (*load)(const uint8_t*);
};

Coordinate find_coordinate(const pcl::PCLPointCloud2& cloud, const std::string& name,
                           const FilePath& path) {
  const auto field = std::ranges::find(cloud.fields, name, &pcl::PCLPointField::name);
  if (field == cloud.fields.end()) throw InputError(path, "the points have no " + name + " field");
  const auto stored_as = [&]<typename Number>(Number) -> Coordinate {
    if (field->offset + sizeof(Number) > cloud.point_step) {
      throw InputError(path, "the " + name + " field lies outside its point");
    }
    return {field->offset, load_as<Number>};
  };
  switch (field->datatype) {
    case pcl::PCLPointField::FLOAT32:
      return stored_as(float{});
    case pcl::PCLPointField::FLOAT64:
      return stored_as(double{});
    case pcl::PCLPointField::INT32:
      return stored_as(int32_t{});
    case pcl::PCLPointField::INT16:
      return stored_as(int16_t{});
    default:
      throw InputError(path, "the " + name + " field is not a signed number");
  }
}

Cloud read_with_pcl(const FilePath& path) {
  const uint64_t points = checked_cloud_header(path).points;
  if (points == 0) return {};
  pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS);  // Failures are reported below.

  pcl::PCLPointCloud2 raw;
  Eigen::Vector4f origin = Eigen::Vector4f::Zero();
  Eigen::Quaternionf orientation = Eigen::Quaternionf::Identity();
  int version = 0;
  const bool is_pcd = extension_of(path) == ".pcd";
  const int status = is_pcd ? pcl::PCDReader().read(path, raw, origin, orientation, version)
                            : pcl::PLYReader().read(path, raw, origin, orientation, version);
  if (status < 0 || raw.data.size() < points * raw.point_step) {
    throw InputError(path, fmt::format("truncated or damaged: cannot read its {} points", points));
  }

  Cloud cloud;
  if (is_pcd && origin.allFinite() && std::abs(orientation.norm() - 1) < 0.01) {
    cloud.cloud_from_sensor = Eigen::Translation3d(origin.head<3>().cast<double>()) *
                              orientation.cast<double>().normalized();
  }
  const std::array axes{find_coordinate(raw, "x", path), find_coordinate(raw, "y", path),
                        find_coordinate(raw, "z", path)};
  cloud.points.resize(points);
  for (size_t i = 0; i < points; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      cloud.points[i][axis] = axes[axis].load(&raw.data[i * raw.point_step + axes[axis].offset]);
    }
  }
  return cloud;
}

Cloud read_xyz(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  if (table.columns < 3) throw InputError(table.place_of(0), "a point needs x, y and z");
  if (table.rows() > kMostPoints) throw InputError(path, "over the limit of 50 million points");
  std::array<size_t, 3> columns{0, 1, 2};
  const auto column_of = [&](const char* name) -> size_t {
    return std::ranges::find(table.header, name) - table.header.begin();
  };
  const std::array named{column_of("x"), column_of("y"), column_of("z")};
  if (std::ranges::max(named) < table.header.size()) columns = named;
  Cloud cloud;
  for (size_t i = 0; i < table.rows(); ++i) {
    const auto row = table.row(i);
    cloud.points.emplace_back(row[columns[0]], row[columns[1]], row[columns[2]]);
  }
  return cloud;
}

template <typename Number>
std::string ply_bytes(std::span<const Vector3> points, std::string_view type) {
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {0}\n"
      "property {1} x\nproperty {1} y\nproperty {1} z\nend_header\n",
      points.size(), type);
  for (const Vector3& point : points) {
    const std::array stored{static_cast<Number>(point.x()), static_cast<Number>(point.y()),
                            static_cast<Number>(point.z())};
    bytes.append(reinterpret_cast<const char*>(stored.data()), sizeof stored);
  }
  return bytes;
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
  const std::string extension = extension_of(path);
  return extension == ".pcd" || extension == ".ply" || extension == ".xyz";
}

Cloud read_cloud(const FilePath& path) {
  require_file(path);
  if (!is_cloud_file(path)) throw InputError(path, "is not a .pcd, .ply or .xyz point cloud");
  Cloud cloud = extension_of(path) == ".xyz" ? read_xyz(path) : read_with_pcl(path);
  std::erase_if(cloud.points, [](const Vector3& point) { return !point.allFinite(); });
  for (const Vector3& point : cloud.points) {
    if (point.cwiseAbs().maxCoeff() > kMaxCoordinate) {
      throw InputError(path, "a point is beyond the limit of 10,000 km");
    }
  }
  return cloud;
}

void write_ply(const FilePath& path, std::span<const Vector3> points) {
  constexpr double kSingleKeepsMillimetres = 4000;  // m
  const bool is_far = std::ranges::any_of(points, [](const Vector3& point) {
    return point.cwiseAbs().maxCoeff() > kSingleKeepsMillimetres;
  });
  write_file(path,
             is_far ? ply_bytes<double>(points, "double") : ply_bytes<float>(points, "float"));
}

}  // namespace cenote
