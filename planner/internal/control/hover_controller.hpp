#pragma once

#include <optional>

#include "cenote/planner/internal/control/motion_estimate.hpp"
#include "cenote/planner/internal/control/response_estimator.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

/// Where a hovering vehicle should be once the next command has taken effect.
struct Setpoint {
  Vector3 position;
  Vector3 velocity;       ///< with which it has come there
  Vector3 next_velocity;  ///< over the period that follows
  double yaw;
  std::optional<double> yaw_rate = std::nullopt;  ///< in place of `yaw`
};

/// Holds a drone or a submersible on a setpoint. It predicts the state at which a command will take
/// effect, and inverts the learnt response to get the acceleration that it wants.
class HoverController {
 public:
  HoverController(const Vehicle& vehicle, const Pose& start);

  void observe(const MotionEstimate& estimate);
  void note_stop();
  /// Call it once for each observation. It never exceeds the vehicle's top speeds.
  VelocityCommand command(const Setpoint& setpoint, double period);

  const ResponseEstimator& estimator() const { return estimator_; }
  const Pose& world_from_body() const { return world_from_body_; }
  /// The position that is compared with the setpoint's.
  Vector3 predicted_position(double period) const;
  /// Where it is when the next command takes effect, and where it comes to rest if that is zero.
  std::pair<Vector3, Vector3> stopping_segment() const;

  /// The attitude at which the next command takes effect, and along whose axes it is given.
  Eigen::Matrix3d predicted_attitude() const;

  void archive(Archive& archive);

 private:
  Vehicle vehicle_;
  ResponseEstimator estimator_;
  Pose world_from_body_;
  Vector3 setpoint_acceleration_ = Vector3::Zero();  // averaged over the response's rise

  // Fading sums for the regression of the body's tilt on its acceleration.
  double tilt_times_acceleration_ = 0;
  double squared_acceleration_ = 0;
};

}  // namespace cenote
