#pragma once

#include <array>

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct Mesh {
  Points vertices;  ///< m, z up
  std::vector<std::array<uint32_t, 3>> triangles;
  bool had_y_up = false;     ///< by its format, and has been turned
  double declared_unit = 1;  ///< m, by the file; it has not been applied

  Box bounds() const;
};

/// Judges by the extension; a PLY file is a mesh if it has faces.
bool is_mesh_file(const FilePath& path);

/// Formats that say which way is up (COLLADA, glTF, FBX, 3DS) are turned so that z is.
Mesh read_mesh(const FilePath& path);

}  // namespace cenote
