#pragma once

#include <optional>

#include "cenote/planner/robot.hpp"

namespace cenote {

class Archive;

/// Flies a path. A reference point moves along it as fast as the vehicle's limits allow, slowing
/// for corners and for the end, and the command holds the vehicle on that point.
class Pilot {
 public:
  Pilot(const Vehicle& vehicle, const Vector3& start) : vehicle_(vehicle), path_{start} {}

  /// What is left to fly, from the reference point.
  const Path& path() const { return path_; }
  /// The part of it that the vehicle needs in order to stop.
  Path committed() const;
  const Vector3& velocity() const { return velocity_; }
  bool has_arrived() const { return path_.size() == 1; }

  /// `path` must start at the reference point.
  void follow(const Path& path);
  /// Carries the path along when the world's frame changes.
  void move(const Pose& new_from_old);
  void brake() { follow(committed()); }

  /// Moves the reference on by `period` (s), and steers towards it. Without a `yaw` the vehicle
  /// faces the way it is going.
  VelocityCommand steer(const Pose& world_from_body, double period,
                        std::optional<double> yaw = std::nullopt);

  void archive(Archive& archive);

 private:
  double acceleration() const;
  double fastest_safe_speed(double period) const;
  double next_speed(double period) const;
  Vector3 velocity_at(double speed, double period) const;
  double yaw_ahead(double yaw) const;

  Vehicle vehicle_;
  Path path_;

  double speed_ = 0;                    // along the path
  Vector3 velocity_ = Vector3::Zero();  // of the reference, over the last period
};

}  // namespace cenote
