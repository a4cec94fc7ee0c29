#pragma once

#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/input_config.hpp"

namespace cenote {

/// Least near the place that the points were seen from, since they are densest around it.
double mean_log_range(const Points& points, const Vector3& origin = Vector3::Zero());

/// One cloud, for a map.
struct CheckedCloud {
  Frame frame;
  bool is_one_scan;  ///< so that the space between the sensor and each point is free
};

/// Finds the cloud's unit and where it was seen from, if from one place, and announces any doubt.
CheckedCloud check_cloud(Cloud cloud, const FilePath& path, const InputConfig& input);

}  // namespace cenote
