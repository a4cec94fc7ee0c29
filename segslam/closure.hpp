#pragma once

#include <string>

#include "cenote/core/pose.hpp"

namespace cenote {

/// An attempt to recognise an earlier place. Scans are counted from the first one given to SLAM.
struct Closure {
  size_t scan = 0;
  size_t earlier_scan = 0;
  Pose earlier_from_body = Pose::Identity();  ///< between the bodies at those two scans
  double correction = 0;                      ///< m from where the robot believed it was
  double agreement = 0;                       ///< share of its points on the earlier surfaces
  double conflict = 0;                        ///< share of them in the earlier free space
  std::string refusal;                        ///< empty if it was accepted
};

}  // namespace cenote
