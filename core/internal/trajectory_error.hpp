#pragma once

#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

struct PosePair {
  Pose estimate;
  Pose truth;
};

/// Finds the pose of a trajectory that is nearest in time. The times need not be in order.
class TimeIndex {
 public:
  explicit TimeIndex(Trajectory trajectory);
  /// Null if none is within `tolerance` (s).
  const Pose* nearest(double time, double tolerance) const;

 private:
  Trajectory sorted_;
};

/// The poses of `estimate` that have a true pose within `tolerance` (s), with that pose.
std::vector<PosePair> paired_by_time(const Trajectory& estimate, const Trajectory& truth,
                                     double tolerance);

/// Position errors (m) after the rigid alignment that makes their squares least.
struct TrajectoryError {
  double rms = 0;
  double mean = 0;
  double max = 0;
};

TrajectoryError trajectory_error(std::span<const PosePair> pairs);

double path_length(const Trajectory& trajectory);

}  // namespace cenote
