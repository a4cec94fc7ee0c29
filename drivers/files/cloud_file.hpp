#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct Cloud {
  std::vector<Vector3> points;                ///< the finite ones
  Pose cloud_from_sensor = Pose::Identity();  ///< the viewpoint of a PCD file or an E57 scan

  /// The points as hits, in the sensor's frame.
  Scan scan() const;
};

/// By extension: .pcd, .ply, .las, .laz, .e57, .bin, 3DTK's .3d, or text as .xyz or .pts. The
/// readers also take .csv and .txt, which are as often poses.
bool is_cloud_file(const FilePath& path);
/// Only an E57 file may have several. With no `bin_floats`, a .bin file's are inferred.
std::vector<Cloud> read_scans(const FilePath& path, int bin_floats = 0);
/// All of a file's scans as one, with the first one's viewpoint.
Cloud read_cloud(const FilePath& path, int bin_floats = 0);

/// 3DTK's axes are left-handed: x right, y up and z forward.
Eigen::Matrix3d axes_from_3dtk();

}  // namespace cenote
