#pragma once

#include <span>

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct Cloud {
  std::vector<Vector3> points;                ///< the finite ones
  Pose cloud_from_sensor = Pose::Identity();  ///< a PCD file's viewpoint

  /// The points as hits, in the sensor's frame.
  Scan scan() const;
};

/// By extension: .pcd, .ply or .xyz.
bool is_cloud_file(const FilePath& path);
Cloud read_cloud(const FilePath& path);

/// Binary PLY, in double precision if single would lose millimetres.
void write_ply(const FilePath& path, std::span<const Vector3> points);

}  // namespace cenote
