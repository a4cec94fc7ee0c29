#pragma once

#include "cenote/planner/internal/control/motion_estimate.hpp"
#include "cenote/planner/internal/control/response_estimator.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

/// Makes a wheeled vehicle take on a speed and a yaw rate, by inverting its learnt response. The
/// learnt gain of the yaw rate makes up for the slip of a skid steer.
class WheelController {
 public:
  WheelController(const Vehicle& vehicle, const Pose& start);

  void observe(const MotionEstimate& estimate);
  void note_stop();
  /// Call it once for each observation. It never exceeds the vehicle's top speeds.
  VelocityCommand command(double speed, double yaw_rate, double period);
  /// Stands, and turns on the spot at a commanded rate.
  VelocityCommand turn(double yaw_rate, double period);

  const ResponseEstimator& estimator() const { return estimator_; }
  const Pose& world_from_body() const { return world_from_body_; }
  /// The level pose from which the next command holds.
  Pose predicted_pose(double period) const;
  /// The forward speed (m/s) there.
  double predicted_speed() const;
  /// The limits (m/s and m/s²) that it can be held to. They are lower while the response is
  /// unknown.
  double top_speed() const;
  double braking() const;
  /// The fastest (m/s) from which it stops within `distance`, by braking or by a command of zero.
  double speed_to_stop_within(double distance, double period) const;
  double stopping_distance(double speed) const;

  void archive(Archive& archive);

 private:
  Axes command_for(const Axes& wanted, double period);
  VelocityCommand sent(const Axes& command);

  Vehicle vehicle_;
  ResponseEstimator estimator_;
  Pose world_from_body_;
  Axes wanted_ = Axes::Zero();  // by the last command
};

}  // namespace cenote
