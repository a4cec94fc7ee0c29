#pragma once

#include "cenote/core/pose.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

// A .bin scan is nothing but rows of floats that start with x, y and z. KITTI's have four, and
// nuScenes's five.

/// The length of row at which the floats are most like those a row before. Four if they do not say.
int floats_per_point(const FilePath& path);

/// With `floats` of zero, the file is asked.
std::vector<Vector3> read_float_scan(const FilePath& path, int floats);

}  // namespace cenote
