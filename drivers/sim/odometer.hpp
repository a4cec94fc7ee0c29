#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/core/pose.hpp"

namespace cenote {

class Archive;

enum class Drift { none, typical, severe };

/// The factor by which its errors exceed the typical ones.
double severity_of(Drift drift);

/// Simulated dead reckoning. It knows about which way is down, so only position and heading drift.
class Odometer {
 public:
  enum class Kind {
    airborne,
    wheeled,      ///< it measures no sideways or vertical slip of its own
    under_water,  ///< depth is exact, and the velocity log now and then loses the bottom
  };

  /// Its errors are constant, as the filter's motion model has them, unless it `wanders`. Then they
  /// change over half a minute and differ by axis, the heading drifts at rest, and the tilt is off.
  Odometer(const Pose& start, Drift drift, Kind kind, bool wanders, uint64_t seed);

  /// Takes the next true pose, and returns the odometry's.
  Pose follow(const Pose& truth, double duration);

  /// Whether the last step was taken with a frozen velocity. A velocity log knows that much.
  bool had_lost_velocity() const { return had_lost_velocity_; }

  void archive(Archive& archive);

 private:
  void wander(double duration, Random& random);

  double severity_;
  Kind kind_;
  bool wanders_;
  uint64_t seed_;
  uint64_t steps_ = 1;
  Pose level_truth_;
  Pose level_reckoned_;
  // In units of the typical error: the scales along x, y and z, the heading bias, roll and pitch.
  Vector6 errors_{1, 1, 1, 1, 0, 0};
  Vector3 last_shift_ = Vector3::Zero();
  double dropout_left_ = 0;  // s
  bool had_lost_velocity_ = false;
};

}  // namespace cenote
