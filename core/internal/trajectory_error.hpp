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
  /// The pose nearest in time; null if none is within `tolerance` (s).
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

/// A reference for the motion between the scans at two times.
struct Relation {
  double from_time = 0;
  double to_time = 0;
  Pose from_from_to = Pose::Identity();
};

/// Mean errors over the relations whose two times the trajectory has.
struct RelationError {
  size_t relations = 0;
  double shift = 0;  ///< m
  double turn = 0;   ///< rad
};

RelationError relation_error(const Trajectory& estimate, std::span<const Relation> relations);

/// Interpolated, or held beyond either end. The poses must be in order of time, and not empty.
Pose pose_at(const Trajectory& poses, double time);

double path_length(const Trajectory& trajectory);
std::vector<Pose> poses_of(const Trajectory& trajectory);

}  // namespace cenote
