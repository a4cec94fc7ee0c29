#pragma once

#include <array>

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct Mesh {
  Points vertices;  ///< m, z up
  std::vector<std::array<uint32_t, 3>> triangles;

  Box bounds() const;
};

/// Judges by the extension; a PLY file is a mesh if it has faces.
bool is_mesh_file(const FilePath& path);

/// Formats that say which way is up (COLLADA, glTF, FBX) are turned so that z is.
Mesh read_mesh(const FilePath& path);

}  // namespace cenote
