#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct Cloud {
  std::vector<Vector3> points;                ///< the finite ones
  Pose cloud_from_sensor = Pose::Identity();  ///< a PCD file's viewpoint

  /// The points as hits, in the sensor's frame.
  Scan scan() const;
};

/// By extension: .pcd, .ply, KITTI's .bin, 3DTK's .3d, or text as .xyz or .pts. `read_cloud` also
/// takes .csv and .txt, which are as often poses.
bool is_cloud_file(const FilePath& path);
Cloud read_cloud(const FilePath& path);

/// 3DTK's axes are left-handed: x right, y up and z forward.
Eigen::Matrix3d axes_from_3dtk();

}  // namespace cenote
