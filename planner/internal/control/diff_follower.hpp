#pragma once

#include "cenote/planner/internal/control/heading.hpp"
#include "cenote/planner/internal/control/wheel_controller.hpp"

namespace cenote {

class Terrain;

/// Drives a differential drive or a skid steer along a path by pure pursuit. It turns on the spot
/// where the path turns sharply, and never drives faster than lets it stop on clear ground.
class DiffFollower {
 public:
  DiffFollower(const Vehicle& vehicle, const Pose& start)
      : vehicle_(vehicle), controller_(vehicle, start), path_{start.translation()} {}

  /// What is left to drive, from the point beside the vehicle.
  const Path& path() const { return path_; }
  double speed() const { return speed_; }
  double room() const { return room_; }
  /// Whether it has faced its way for a while, and still cannot set off.
  bool is_blocked() const { return blocked_seconds_ > 1; }
  WheelController& controller() { return controller_; }
  const WheelController& controller() const { return controller_; }
  /// The pose from which the next command holds.
  Pose predicted_pose() const { return controller_.predicted_pose(period_); }

  /// `room` (m) is the least that the path has around it; the vehicle keeps most of that.
  void follow(Path path, double room);
  /// Keeps only the stretch that it needs in order to stop.
  void brake();
  void move(const Pose& new_from_old);
  /// It faces the `heading` once it has arrived.
  VelocityCommand steer(double period, const Heading& heading, Terrain& terrain);

  void archive(Archive& archive);

 private:
  void drop_what_is_passed(const Vector3& position);
  Vector3 aim_from(const Vector3& position, Terrain& terrain) const;
  double speed_for_corners(double period) const;
  bool can_stop(const Pose& pose, double speed, double curvature, Terrain& terrain) const;
  VelocityCommand turn_towards(double yaw, double period);

  Vehicle vehicle_;
  WheelController controller_;
  Path path_;
  double room_ = 0;
  double speed_ = 0;
  double blocked_seconds_ = 0;
  double period_ = 0.1;  // s, of the last command
};

}  // namespace cenote
