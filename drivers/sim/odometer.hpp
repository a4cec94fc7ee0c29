#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

class Archive;

enum class Drift { none, typical, severe };

/// How many times the typical errors.
double severity_of(Drift drift);

/// Simulated dead reckoning. It knows which way is down, so only position and heading drift.
class Odometer {
 public:
  /// Under water, depth is exact and the velocity log now and then loses the bottom.
  Odometer(const Pose& start, Drift drift, bool is_under_water, uint64_t seed);

  /// Takes the next true pose, and returns the reckoned one.
  Pose follow(const Pose& truth, double duration);

  /// Whether the last step was taken with a frozen velocity. A velocity log knows that much.
  bool had_lost_velocity() const { return had_lost_velocity_; }

  void archive(Archive& archive);

 private:
  double severity_;
  bool is_under_water_;
  uint64_t seed_;
  uint64_t steps_ = 1;
  Pose level_truth_;
  Pose level_reckoned_;
  Vector3 last_shift_ = Vector3::Zero();
  double dropout_left_ = 0;  // s
  bool had_lost_velocity_ = false;
};

}  // namespace cenote
