#pragma once

#include <optional>

#include "cenote/planner/internal/control/heading.hpp"
#include "cenote/planner/internal/control/hover_controller.hpp"

namespace cenote {

class FreeSpace;

/// Flies a path. A reference point moves along it as fast as the vehicle can follow, slowing for
/// corners and for the end, and the controller holds the vehicle on that point. The point runs
/// ahead of the vehicle by the learnt delay, so a plan that starts there starts where its first
/// command takes effect.
class HoverFollower {
 public:
  HoverFollower(const Vehicle& vehicle, const Pose& start)
      : vehicle_(vehicle), controller_(vehicle, start), path_{start.translation()} {}

  /// What is left to fly, from the reference point.
  const Path& path() const { return path_; }
  /// The part of it that the vehicle needs in order to stop.
  Path committed() const;
  const Vector3& velocity() const { return velocity_; }
  bool has_arrived() const { return path_.size() == 1; }
  const HoverController& controller() const { return controller_; }
  /// From the reference point to where the vehicle is predicted to be then.
  Vector3 tracking_error() const { return controller_.predicted_position(period_) - path_.front(); }

  /// `path` must start at the reference point.
  void follow(const Path& path);
  /// Carries the path along when the world's frame changes.
  void move(const Pose& new_from_old);
  void brake() { follow(committed()); }
  /// Drops the path, and puts the reference where the vehicle comes to rest.
  void halt();
  void note_stop() { controller_.note_stop(); }

  /// Call these in turn, once for each frame. `steer` moves the reference on by `period` (s). With
  /// a `space`, the vehicle goes no faster than lets it coast to a stop inside that.
  void observe(const MotionEstimate& estimate);
  VelocityCommand steer(double period, const Heading& heading, const FreeSpace* space = nullptr);
  /// Observes and steers, for a pose that is smooth, such as odometry.
  VelocityCommand steer(const Pose& world_from_body, double period, const Heading& heading = {});

  void archive(Archive& archive);

 private:
  double acceleration() const;
  double lag() const { return controller_.estimator().response().lag[0]; }
  double top_speed(const FreeSpace* space) const;
  double corner_speed(size_t corner, const FreeSpace* space) const;
  double fastest_safe_speed(double period, const FreeSpace* space) const;
  double next_speed(double period, double safe_speed) const;
  Vector3 velocity_at(double speed, double period) const;
  void advance(double period);
  double yaw_ahead(double yaw) const;

  Vehicle vehicle_;
  HoverController controller_;
  Path path_;
  double speed_ = 0;                    // along the path
  Vector3 velocity_ = Vector3::Zero();  // of the reference, over the last period
  double period_ = 0.1;                 // s, of the last command
  double confidence_ = 0;               // the estimator's highest, so that braking never weakens
  double recent_error_ = 0;             // m; a fading peak of the error across the path
};

}  // namespace cenote
