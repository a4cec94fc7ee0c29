#pragma once

#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

constexpr uint64_t kMostPoints = 50'000'000;

struct CloudHeader {
  uint64_t points = 0;
  uint64_t faces = 0;
};

/// Reads the header of a PCD or PLY file and checks its sizes against the file. PCL and Assimp
/// allocate whatever a header asks for, so this comes before either sees the file.
CloudHeader checked_cloud_header(const FilePath& path);

}  // namespace cenote
