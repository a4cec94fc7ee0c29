#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/octree/internal/isosurface.hpp"

namespace cenote {

// Binary files are in double precision wherever single would lose millimetres.

/// Writes .ply, .pcd or .xyz, by the extension.
void write_points(const FilePath& path, std::span<const Vector3> points);

/// Writes .ply, .obj or .stl, by the extension.
void write_mesh(const FilePath& path, const Isosurface& mesh);

}  // namespace cenote
