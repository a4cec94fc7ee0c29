#pragma once

#include <optional>
#include <vector>

#include "cenote/core/pose.hpp"

namespace cenote {

using Point = Eigen::Vector3f;
using Points = std::vector<Point>;

/// One sweep of a range sensor, in the sensor's frame (m). Zero and non-finite points are ignored.
struct Scan {
  Points hits;
  /// For each beam that found nothing, the point up to which it is trusted to be clear.
  Points no_returns;
};

/// What a driver hands to SLAM for each scan.
struct Frame {
  double time = 0;  ///< s
  /// Dead reckoning. Without it, the previous step is assumed to repeat.
  std::optional<Pose> odometry_from_body;
  Pose body_from_sensor = Pose::Identity();
  Scan scan;
};

}  // namespace cenote
