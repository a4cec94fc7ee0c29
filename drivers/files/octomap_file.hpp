#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// By extension: .bt, which keeps only free or occupied, or .ot, which keeps the evidence.
bool is_octomap_file(const FilePath& path);
Octree read_octomap(const FilePath& path);

/// OctoMap holds 32,768 voxels on each side of its origin. A map that lies beyond is moved towards
/// it; the result is where the file's origin is in the map's frame, and is otherwise zero.
Vector3 write_octomap(const FilePath& path, const Octree& map);

/// A .bt file without its header, as octomap_msgs carries it. Nothing for a map that would be
/// moved.
std::optional<std::string> octomap_binary_data(const Octree& map);

}  // namespace cenote
