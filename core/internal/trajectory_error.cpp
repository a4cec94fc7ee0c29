#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/core/internal/geometry.hpp"

#include <Eigen/SVD>
#include <algorithm>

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
  Vector3 estimate_centre = Vector3::Zero();
  Vector3 true_centre = Vector3::Zero();
  for (const auto& [estimate, truth] : pairs) {
    estimate_centre += estimate.translation() / count;
    true_centre += truth.translation() / count;
  }
  Eigen::Matrix3d correlation = Eigen::Matrix3d::Zero();
  for (const auto& [estimate, truth] : pairs) {
    correlation += (truth.translation() - true_centre) *
                   (estimate.translation() - estimate_centre).transpose();
  }
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(correlation,
                                              Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Vector3 no_mirror(1, 1, (svd.matrixU() * svd.matrixV()).determinant());
  const Eigen::Matrix3d rotation =
      svd.matrixU() * no_mirror.asDiagonal() * svd.matrixV().transpose();

  TrajectoryError error;
  for (const auto& [estimate, truth] : pairs) {
    const Vector3 aligned = rotation * (estimate.translation() - estimate_centre) + true_centre;
    const double distance = (aligned - truth.translation()).norm();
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

double path_length(const Trajectory& trajectory) {
  double length = 0;
  for (size_t i = 1; i < trajectory.size(); ++i) {
    length += (trajectory[i].pose.translation() - trajectory[i - 1].pose.translation()).norm();
  }
  return length;
}

}  // namespace cenote
