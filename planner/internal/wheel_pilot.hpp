#pragma once

#include "cenote/planner/robot.hpp"

namespace cenote {

class Archive;

/// Drives a path by pure pursuit, and comes to rest wherever it doubles back.
class WheelPilot {
 public:
  WheelPilot(const Vehicle& vehicle, const Vector3& start) : vehicle_(vehicle), path_{start} {}

  /// What is left to drive, from the last point that was passed.
  const Path& path() const { return path_; }
  /// The part of it that the vehicle needs in order to stop.
  Path committed() const;
  double speed() const { return speed_; }  ///< m/s; negative in reverse

  void follow(Path path) { path_ = std::move(path); }
  VelocityCommand steer(const Pose& world_from_body, double period);

  void archive(Archive& archive);

 private:
  double braking() const;
  void drop_what_is_passed(const Vector3& position);
  /// Up to where it next doubles back.
  Path first_run() const;

  Vehicle vehicle_;
  Path path_;
  double speed_ = 0;
};

}  // namespace cenote
