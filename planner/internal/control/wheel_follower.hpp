#pragma once

#include "cenote/planner/internal/control/wheel_controller.hpp"

namespace cenote {

/// Drives a path by pure pursuit, and comes to rest wherever it doubles back.
class WheelFollower {
 public:
  WheelFollower(const Vehicle& vehicle, const Pose& start)
      : vehicle_(vehicle), controller_(vehicle, start), path_{start.translation()} {}

  /// What is left to drive, from the last point that was passed.
  const Path& path() const { return path_; }
  /// The part of it that the vehicle needs in order to stop.
  Path committed() const;
  double speed() const { return speed_; }  ///< m/s; negative in reverse

  void follow(Path path) { path_ = std::move(path); }
  /// Drops the path, since the vehicle is at rest.
  void halt();
  /// Tell it of each frame before `steer`.
  WheelController& controller() { return controller_; }
  const WheelController& controller() const { return controller_; }
  /// The pose from which the next command holds.
  Pose predicted_pose() const { return controller_.predicted_pose(period_); }
  VelocityCommand steer(double period, std::optional<double> top_speed = std::nullopt);

  void archive(Archive& archive);

 private:
  void drop_what_is_passed(const Vector3& position);
  /// The path up to where it next doubles back.
  Path first_run() const;

  Vehicle vehicle_;
  WheelController controller_;
  Path path_;
  double speed_ = 0;
  double period_ = 0.1;  // s, of the last command
};

}  // namespace cenote
