#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {

struct PoseFile {
  Trajectory poses;  ///< numbered from 0 if the file has no times
  bool has_times = false;
};

/// Reads TUM poses (time x y z qx qy qz qw, or the same with no time), 3x4 or 4x4 matrices, or any
/// table whose header names a position and a quaternion or yaw.
PoseFile read_poses(const FilePath& path);

/// The poses in some rows of a table that holds other things too; none unless its header names
/// them.
std::vector<Pose> named_poses(const NumberTable& table, std::span<const size_t> rows);

/// Whether `read_poses` would know what the columns are.
bool holds_poses(const NumberTable& table);

/// The `camera_from_lidar` in KITTI's calib.txt, if it has one.
std::optional<Pose> read_kitti_calibration(const FilePath& path);

/// Reads 3DTK's position (cm) and Euler angles (degrees), as a pose with z up.
Pose read_3dtk_pose(const FilePath& path);

/// Reads Kümmerle's relations: two times, then x, y, z, roll, pitch and yaw.
std::vector<Relation> read_relations(const FilePath& path);

std::string tum_row_of(const StampedPose& stamped);
void write_tum(const FilePath& path, const Trajectory& trajectory);

}  // namespace cenote
