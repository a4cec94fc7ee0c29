#pragma once

#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct PoseFile {
  Trajectory poses;  ///< numbered from 0 if the file has no times
  bool has_times = false;
};

/// Reads TUM (time x y z qx qy qz qw) or KITTI (a 3x4 matrix, row by row) poses. A header row may
/// give the TUM columns in another order.
PoseFile read_poses(const FilePath& path);

/// Reads Kümmerle's relations: two times, then x, y, z, roll, pitch and yaw.
std::vector<Relation> read_relations(const FilePath& path);

void write_tum(const FilePath& path, const Trajectory& trajectory);

}  // namespace cenote
