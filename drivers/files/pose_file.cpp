#include "cenote/drivers/files/pose_file.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/word_lines.hpp"

namespace cenote {
namespace {

constexpr size_t kTumColumns = 8;
constexpr double kRotationTolerance = 0.02;  // Allows for files with two decimals.

using Column = std::optional<size_t>;

struct PoseColumns {
  Column time;
  std::array<Column, 3> position;
  std::array<Column, 4> quaternion;   // x, y, z, w
  std::array<Column, 3> angles = {};  // roll, pitch, yaw

  bool has_quaternion() const { return std::ranges::count(quaternion, Column()) == 0; }
  bool is_whole() const { return position[0] && position[1] && (has_quaternion() || angles[2]); }
};

// The endings cover ROS's and EuRoC's exports.
PoseColumns named_columns(const NumberTable& table) {
  const auto position = [&](const std::string& axis) {
    return table.column({axis, "t" + axis, "p" + axis, "t_" + axis, "p_" + axis, axis + "_m",
                         axis + "_cm", axis + "_mm", "_position_" + axis, "_pos_" + axis,
                         "_translation_" + axis, "p_rs_r_" + axis});
  };
  const auto quaternion = [&](const std::string& axis) {
    return table.column({"q" + axis, "q_" + axis, "_orientation_" + axis, "_quat_" + axis,
                         "_quaternion_" + axis, "_rotation_" + axis, "_rot_" + axis,
                         "q_rs_" + axis});
  };
  const auto angle = [&](const std::string& name) { return table.angle_column(name); };
  PoseColumns columns{time_column_of(table),
                      {position("x"), position("y"), position("z")},
                      {quaternion("x"), quaternion("y"), quaternion("z"), quaternion("w")}};
  if (!columns.has_quaternion())
    columns.angles = {angle("roll"), angle("pitch"), angle("yaw") ? angle("yaw") : angle("theta")};
  return columns;
}

std::span<const double> finite_row(const NumberTable& table, size_t index) {
  table.require_numbers(table.columns);
  if (!std::ranges::all_of(table.row(index), [](double number) { return std::isfinite(number); })) {
    throw InputError(table.place_of(index), "a number is not finite");
  }
  return table.row(index);
}

StampedPose pose_in_row(const NumberTable& table, size_t index, const PoseColumns& columns,
                        std::span<const double> scales) {
  const auto cell = [&](const Column& column) {
    const double value = column ? table.row(index)[*column] * scales[*column] : 0;
    if (!std::isfinite(value)) throw InputError(table.place_of(index), "a number is not finite");
    return value;
  };
  const double time = columns.time ? unix_seconds(cell(columns.time)) : static_cast<double>(index);
  const auto& [x, y, z] = columns.position;
  const Vector3 position(cell(x), cell(y), cell(z));
  if (!columns.has_quaternion()) {
    const auto& [roll, pitch, yaw] = columns.angles;
    // A heading that is never wrapped passes a full turn too, but by small steps.
    const double turn = index == 0 ? 0 : std::abs(cell(yaw) - table.row(index - 1)[*yaw]);
    if (scales[*yaw] == 1 && turn > 2.1 * kPi)
      throw InputError(
          table.place_of(index),
          "the yaw jumps by over a turn; if it is in degrees, name the column \"yaw (deg)\"");
    return {time, euler_pose(position, cell(roll), cell(pitch), cell(yaw))};
  }
  const auto& [qx, qy, qz, qw] = columns.quaternion;
  const Eigen::Quaterniond rotation(cell(qw), cell(qx), cell(qy), cell(qz));
  if (std::abs(rotation.norm() - 1) > kRotationTolerance) {
    throw InputError(table.place_of(index),
                     fmt::format("the quaternion has length {:.3g}, not 1", rotation.norm()));
  }
  return {time, Eigen::Translation3d(position) * rotation.normalized()};
}

std::optional<Pose> pose_of_matrix(const Eigen::Matrix<double, 3, 4>& matrix) {
  const Eigen::Matrix3d rotation = matrix.leftCols<3>();
  if (!rotation.isUnitary(kRotationTolerance) || rotation.determinant() < 0) return std::nullopt;
  return Eigen::Translation3d(matrix.col(3)) * Eigen::Quaterniond(rotation).normalized();
}

// Matrices of three or four rows, on one line each, perhaps after a time, or on a line a row.
struct MatrixLayout {
  size_t lines;
  size_t entries;
  bool has_time = false;
};

std::optional<MatrixLayout> matrix_layout_of(const NumberTable& table) {
  const size_t columns = table.columns;
  if (columns == 12 || columns == 13 || columns == 16 || columns == 17)
    return MatrixLayout{1, columns / 2 * 2, columns % 2 == 1};
  if (columns != 4 || table.rows() < 3) return std::nullopt;
  const bool has_last_row = table.rows() > 3 && Vector3(table.row(3).data()).isZero(0);
  const bool starts_as_rotation = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(table.numbers.data())
                                      .leftCols<3>()
                                      .isUnitary(kRotationTolerance);
  if (!starts_as_rotation) return std::nullopt;
  return has_last_row ? MatrixLayout{4, 16} : MatrixLayout{3, 12};
}

StampedPose matrix_pose(const NumberTable& table, size_t index, const MatrixLayout& layout) {
  const size_t row = index * layout.lines;
  if (row + layout.lines > table.rows())
    throw InputError(table.place_of(row), "the last matrix lacks a row; is the file truncated?");
  for (size_t line = 0; line < layout.lines; ++line) finite_row(table, row + line);
  const double* entries = table.row(row).data() + (layout.has_time ? 1 : 0);
  Eigen::Matrix<double, 4, 4, Eigen::RowMajor> matrix = Eigen::Matrix4d::Identity();
  std::copy_n(entries, layout.entries, matrix.data());
  const auto ends_as_pose = [&] {
    return matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-3);
  };
  if (!ends_as_pose()) matrix.transposeInPlace();  // It was written column by column.
  if (!ends_as_pose()) throw InputError(table.place_of(row), "the matrix does not end in 0 0 0 1");
  const std::optional<Pose> pose = pose_of_matrix(matrix.topRows<3>());
  if (!pose) throw InputError(table.place_of(row), "the left 3x3 block is not a rotation");
  return {layout.has_time ? unix_seconds(table.row(row)[0]) : static_cast<double>(index), *pose};
}

bool has_seven_column_poses(const NumberTable& table) {
  return table.columns == 7 &&
         std::abs(Eigen::Vector4d(&table.row(0)[3]).norm() - 1) < kRotationTolerance;
}

PoseColumns unnamed_columns(const NumberTable& table) {
  table.require_numbers(table.columns);
  if (table.columns == kTumColumns) return {0, {1, 2, 3}, {4, 5, 6, 7}};
  if (has_seven_column_poses(table)) return {std::nullopt, {0, 1, 2}, {3, 4, 5, 6}};
  throw InputError(table.place_of(0),
                   fmt::format("{} numbers, but a pose has 8 (TUM), 7 (the same with no time), 12 "
                               "(KITTI) or 16 (a matrix), or a header that names x, y and either "
                               "qx, qy, qz and qw or yaw",
                               table.columns));
}

void require_on_earth(const NumberTable& table, size_t row, const Pose& pose) {
  if (!is_on_earth(pose.translation())) throw InputError(table.place_of(row), kOffTheEarth);
}

}  // namespace

PoseFile read_poses(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  PoseColumns columns = named_columns(table);
  if (const std::optional<MatrixLayout> layout = matrix_layout_of(table);
      layout && !columns.is_whole()) {
    PoseFile file{{}, layout->has_time};
    for (size_t i = 0; i * layout->lines < table.rows(); ++i)
      require_on_earth(table, i * layout->lines,
                       file.poses.emplace_back(matrix_pose(table, i, *layout)).pose);
    return file;
  }
  if (!columns.is_whole()) columns = unnamed_columns(table);
  // TUM's time goes by many names.
  if (table.columns == kTumColumns && !columns.time && columns.position[0] == 1 &&
      columns.position[2] && columns.has_quaternion()) {
    table.require_numbers(1);
    columns.time = 0;
  }
  const std::vector<double> scales = table.scales();
  PoseFile file{{}, columns.time.has_value()};
  for (size_t i = 0; i < table.rows(); ++i) {
    file.poses.push_back(pose_in_row(table, i, columns, scales));
    require_on_earth(table, i, file.poses.back().pose);
  }
  return file;
}

std::vector<Pose> named_poses(const NumberTable& table, std::span<const size_t> rows) {
  const PoseColumns columns = named_columns(table);
  if (!columns.is_whole()) return {};
  const std::vector<double> scales = table.scales();
  std::vector<Pose> poses;
  for (const size_t row : rows)
    require_on_earth(table, row, poses.emplace_back(pose_in_row(table, row, columns, scales).pose));
  return poses;
}

bool holds_poses(const NumberTable& table) {
  return named_columns(table).is_whole() || table.columns == kTumColumns ||
         has_seven_column_poses(table) || matrix_layout_of(table);
}

std::optional<Pose> read_kitti_calibration(const FilePath& path) {
  for (WordLines line(path); line.next();) {
    if (line.word(0) != "Tr:" && line.word(0) != "Tr" && !line.word(0).starts_with("Tr_velo"))
      continue;
    Eigen::Matrix<double, 3, 4, Eigen::RowMajor> matrix;
    for (int i = 0; i < matrix.size(); ++i) matrix(i) = line.number(i + 1);
    std::optional<Pose> pose = pose_of_matrix(matrix);
    if (!pose || !is_on_earth(pose->translation())) line.fail("Tr is not a rigid transform");
    return pose;
  }
  return std::nullopt;
}

Pose read_3dtk_pose(const FilePath& path) {
  std::vector<double> numbers;
  for (WordLines line(path); line.next() && numbers.size() <= 6;) {
    for (size_t i = 0; i < line.size(); ++i) numbers.push_back(line.number(i));
  }
  if (numbers.size() != 6) throw InputError(path, "expected a position and three angles");
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  for (int axis = 0; axis < 3; ++axis)
    rotation *= Eigen::AngleAxisd(radians(numbers[3 + axis]), Vector3::Unit(axis)).matrix();
  Pose pose(axes_from_3dtk() * rotation * axes_from_3dtk().transpose());
  pose.translation() = axes_from_3dtk() * Vector3(numbers.data()) / 100;
  if (!is_on_earth(pose.translation())) throw InputError(path, kOffTheEarth);
  return pose;
}

std::vector<Relation> read_relations(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  if (table.columns != 8)
    throw InputError(table.place_of(0),
                     fmt::format("{} numbers, but a relation has 8", table.columns));
  std::vector<Relation> relations;
  for (size_t i = 0; i < table.rows(); ++i) {
    const auto row = finite_row(table, i);
    relations.push_back({row[0], row[1], euler_pose(Vector3(&row[2]), row[5], row[6], row[7])});
  }
  return relations;
}

std::string tum_row_of(const StampedPose& stamped) {
  const Vector3 p = stamped.pose.translation();
  const Eigen::Quaterniond q(stamped.pose.linear());
  return fmt::format("{:.6f} {:.6f} {:.6f} {:.6f} {:.9f} {:.9f} {:.9f} {:.9f}\n", stamped.time,
                     p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w());
}

void write_tum(const FilePath& path, const Trajectory& trajectory) {
  std::string text;
  for (const StampedPose& each : trajectory) text += tum_row_of(each);
  write_file(path, text);
}

}  // namespace cenote
