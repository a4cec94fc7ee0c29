#pragma once

#include "cenote/filter/internal/inertial/attitude_filter.hpp"

namespace cenote {

/// What an IMU says about one frame, as far as it was running.
struct ImuMeasurement {
  std::optional<Pose> turn = std::nullopt;   ///< since the frame before, in that body's frame
  std::optional<Vector3> up = std::nullopt;  ///< in the body's frame
  double up_sigma = 0;                       ///< rad; zero if it is not known
};

/// Runs the attitude filter from frame to frame.
class ImuIntegrator {
 public:
  ImuMeasurement take(const Frame& frame);

  void archive(Archive& archive);

 private:
  AttitudeFilter filter_;
  std::optional<Pose> last_;
};

/// The first pose of a run: the odometry's, or else one that an IMU makes level.
Pose start_pose_of(const Frame& frame, Motion motion);

}  // namespace cenote
