#include "cenote/filter/internal/inertial/imu_integrator.hpp"
#include <utility>

namespace cenote {

ImuMeasurement ImuIntegrator::take(const Frame& frame) {
  const std::optional<Pose> before = std::exchange(last_, std::nullopt);
  if (!filter_.advance(frame.imu, frame.time)) return {};
  last_ = filter_.attitude();
  return {before ? std::optional(before->inverse() * *last_) : std::nullopt,
          last_->linear().row(2).transpose()};
}

Pose start_pose_of(const Frame& frame, Motion motion) {
  if (frame.odometry_from_body) return *frame.odometry_from_body;
  AttitudeFilter filter;
  return motion != Motion::planar && filter.advance(frame.imu, frame.time) ? filter.attitude()
                                                                           : Pose::Identity();
}

}  // namespace cenote
