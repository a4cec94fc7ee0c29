#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/core/internal/geometry.hpp"

#include <algorithm>
#include "cenote/core/internal/rigid_fit.hpp"

namespace cenote {

TimeIndex::TimeIndex(Trajectory trajectory) : sorted_(std::move(trajectory)) {
  std::ranges::stable_sort(sorted_, {}, &StampedPose::time);
}

const Pose* TimeIndex::nearest(double time, double tolerance) const {
  if (sorted_.empty()) return nullptr;
  auto found = std::ranges::lower_bound(sorted_, time, {}, &StampedPose::time);
  if (found == sorted_.end() ||
      (found != sorted_.begin() && time - std::prev(found)->time < found->time - time)) {
    --found;
  }
  return std::abs(found->time - time) <= tolerance ? &found->pose : nullptr;
}

std::vector<PosePair> paired_by_time(const Trajectory& estimate, const Trajectory& truth,
                                     double tolerance) {
  const TimeIndex index(truth);
  std::vector<PosePair> pairs;
  for (const auto& [time, pose] : estimate) {
    if (const Pose* true_pose = index.nearest(time, tolerance)) pairs.push_back({pose, *true_pose});
  }
  return pairs;
}

TrajectoryError trajectory_error(std::span<const PosePair> pairs) {
  const auto count = static_cast<double>(pairs.size());
  std::vector<PointPair> places;
  for (const auto& [estimate, truth] : pairs)
    places.push_back({truth.translation(), estimate.translation()});
  const Pose truth_from_estimate = rigid_fit(places, false);
  TrajectoryError error;
  for (const PointPair& each : places) {
    const double distance = each.gap_under(truth_from_estimate);
    error.rms += distance * distance / count;
    error.mean += distance / count;
    error.max = std::max(error.max, distance);
  }
  error.rms = std::sqrt(error.rms);
  return error;
}

RelationError relation_error(const Trajectory& estimate, std::span<const Relation> relations) {
  constexpr double kSameScan = 0.002;  // s
  const TimeIndex index(estimate);
  RelationError error;
  for (const Relation& relation : relations) {
    const Pose* from = index.nearest(relation.from_time, kSameScan);
    const Pose* to = index.nearest(relation.to_time, kSameScan);
    if (from == nullptr || to == nullptr) continue;
    const Vector6 off = difference(from->inverse() * *to, relation.from_from_to);
    const auto count = static_cast<double>(++error.relations);
    error.shift += (off.head<3>().norm() - error.shift) / count;
    error.turn += (off.tail<3>().norm() - error.turn) / count;
  }
  return error;
}

std::vector<Pose> poses_of(const Trajectory& trajectory) {
  std::vector<Pose> poses;
  for (const StampedPose& each : trajectory) poses.push_back(each.pose);
  return poses;
}

Pose pose_at(const Trajectory& poses, double time) {
  const auto after = std::ranges::lower_bound(poses, time, {}, &StampedPose::time);
  if (after == poses.begin()) return after->pose;
  if (after == poses.end()) return poses.back().pose;
  const StampedPose& before = after[-1];
  return interpolated(before.pose, after->pose, (time - before.time) / (after->time - before.time));
}

double path_length(const Trajectory& trajectory) {
  double length = 0;
  for (size_t i = 1; i < trajectory.size(); ++i) {
    length += (trajectory[i].pose.translation() - trajectory[i - 1].pose.translation()).norm();
  }
  return length;
}

}  // namespace cenote
