#include "cenote/drivers/files/pose_file.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {
namespace {

constexpr size_t kTumColumns = 8;
constexpr size_t kKittiColumns = 12;
constexpr double kRotationTolerance = 0.02;  // Allows for files with two decimals.

using TumOrder = std::array<size_t, kTumColumns>;

// Where each TUM column is. A header counts only if it names every column.
TumOrder tum_order(const std::vector<std::string>& header) {
  const std::array<std::vector<std::string>, kTumColumns> spellings{
      {{"time", "timestamp", "t", "stamp"},
       {"x", "tx", "px"},
       {"y", "ty", "py"},
       {"z", "tz", "pz"},
       {"qx"},
       {"qy"},
       {"qz"},
       {"qw"}}};
  TumOrder order{};
  for (size_t i = 0; i < kTumColumns; ++i) {
    order[i] = std::ranges::find_first_of(header, spellings[i]) - header.begin();
    if (order[i] == header.size()) return {0, 1, 2, 3, 4, 5, 6, 7};
  }
  return order;
}

std::span<const double> finite_row(const NumberTable& table, size_t index) {
  if (!std::ranges::all_of(table.row(index), [](double number) { return std::isfinite(number); })) {
    throw InputError(table.place_of(index), "a number is not finite");
  }
  return table.row(index);
}

StampedPose tum_pose(const NumberTable& table, size_t index, const TumOrder& order) {
  const auto row = finite_row(table, index);
  const auto cell = [&](size_t column) { return row[order[column]]; };
  const Eigen::Quaterniond rotation(cell(7), cell(4), cell(5), cell(6));
  if (std::abs(rotation.norm() - 1) > kRotationTolerance) {
    throw InputError(table.place_of(index),
                     fmt::format("the quaternion has length {:.3g}, not 1", rotation.norm()));
  }
  return {cell(0), Eigen::Translation3d(cell(1), cell(2), cell(3)) * rotation.normalized()};
}

StampedPose kitti_pose(const NumberTable& table, size_t index) {
  const Eigen::Matrix<double, 3, 4, Eigen::RowMajor> matrix(finite_row(table, index).data());
  const Eigen::Matrix3d rotation = matrix.leftCols<3>();
  if (!rotation.isUnitary(kRotationTolerance) || rotation.determinant() < 0) {
    throw InputError(table.place_of(index), "the left 3x3 block is not a rotation");
  }
  return {static_cast<double>(index),
          Eigen::Translation3d(matrix.col(3)) * Eigen::Quaterniond(rotation).normalized()};
}

}  // namespace

PoseFile read_poses(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  if (table.columns != kTumColumns && table.columns != kKittiColumns) {
    throw InputError(
        table.place_of(0),
        fmt::format("{} numbers, but a pose has 8 (TUM) or 12 (KITTI)", table.columns));
  }
  PoseFile file{{}, table.columns == kTumColumns};
  const TumOrder order = tum_order(table.header);
  for (size_t i = 0; i < table.rows(); ++i) {
    file.poses.push_back(file.has_times ? tum_pose(table, i, order) : kitti_pose(table, i));
    if (file.poses.back().pose.translation().cwiseAbs().maxCoeff() > kMaxCoordinate) {
      throw InputError(table.place_of(i), "the position is beyond the limit of 10,000 km");
    }
  }
  return file;
}

std::vector<Relation> read_relations(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  if (table.columns != 8)
    throw InputError(table.place_of(0),
                     fmt::format("{} numbers, but a relation has 8", table.columns));
  std::vector<Relation> relations;
  for (size_t i = 0; i < table.rows(); ++i) {
    const auto row = finite_row(table, i);
    relations.push_back(
        {row[0], row[1],
         level_pose(Vector3(&row[2]), row[7]) * Eigen::AngleAxisd(row[6], Vector3::UnitY()) *
             Eigen::AngleAxisd(row[5], Vector3::UnitX())});
  }
  return relations;
}

void write_tum(const FilePath& path, const Trajectory& trajectory) {
  std::string text;
  for (const auto& [time, pose] : trajectory) {
    const Vector3 p = pose.translation();
    const Eigen::Quaterniond q(pose.linear());
    text += fmt::format("{:.6f} {:.6f} {:.6f} {:.6f} {:.9f} {:.9f} {:.9f} {:.9f}\n", time, p.x(),
                        p.y(), p.z(), q.x(), q.y(), q.z(), q.w());
  }
  write_file(path, text);
}

}  // namespace cenote
