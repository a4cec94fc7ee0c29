#include "cenote/core/internal/geometry.hpp"

#include <algorithm>
#include <cmath>

namespace cenote {

double wrapped(double angle) { return std::remainder(angle, 2 * kPi); }

double yaw_of(const Pose& pose) { return std::atan2(pose(1, 0), pose(0, 0)); }

double angle_of(const Pose& pose) { return Eigen::AngleAxisd(pose.linear()).angle(); }

Pose level_pose(const Vector3& position, double yaw) {
  return Eigen::Translation3d(position) * Eigen::AngleAxisd(yaw, Vector3::UnitZ());
}

Pose euler_pose(const Vector3& position, double roll, double pitch, double yaw) {
  return level_pose(position, yaw) * Eigen::AngleAxisd(pitch, Vector3::UnitY()) *
         Eigen::AngleAxisd(roll, Vector3::UnitX());
}

Pose tilted_pose(const Vector3& position, double yaw, const Vector3& up) {
  Pose pose = level_pose(position, yaw);
  const Vector3 top = up.normalized();
  const Vector3 ahead = pose.linear().col(1).cross(top).normalized();
  pose.linear() << ahead, top.cross(ahead), top;
  return pose;
}

Eigen::Matrix3d rotation_by(const Vector3& turn) {
  return Eigen::AngleAxisd(turn.norm(), turn.normalized()).toRotationMatrix();
}

Vector3 euler_angles_of(const Pose& pose) {
  return {std::atan2(pose(2, 1), pose(2, 2)), -std::asin(std::clamp(pose(2, 0), -1.0, 1.0)),
          yaw_of(pose)};
}

Pose perturbed(const Pose& pose, const Vector6& change) {
  const Vector3 turn = change.tail<3>();
  Eigen::Quaterniond rotation(pose.linear());
  if (const double angle = turn.norm(); angle > 0) {
    rotation = Eigen::AngleAxisd(angle, turn / angle) * rotation;
  }
  return Eigen::Translation3d(pose.translation() + change.head<3>()) * rotation.normalized();
}

Vector6 difference(const Pose& to, const Pose& from) {
  const Eigen::AngleAxisd turn(Eigen::Matrix3d(to.linear() * from.linear().transpose()));
  Vector6 change;
  change << to.translation() - from.translation(), turn.angle() * turn.axis();
  return change;
}

Pose mean_pose(std::span<const Pose> poses, std::span<const double> weights) {
  Vector6 sum = Vector6::Zero();
  double total = 0;
  for (size_t i = 0; i < poses.size(); ++i) {
    if (weights[i] == 0) continue;
    sum += weights[i] * difference(poses[i], poses.front());
    total += weights[i];
  }
  return perturbed(poses.front(), sum / total);
}

Vector6 mask_of(Motion motion) {
  const double height = motion == Motion::planar ? 0 : 1;
  const double tilt = motion == Motion::free ? 1 : 0;
  return (Vector6() << 1, 1, height, tilt, tilt, 1).finished();
}

Vector6 shift_and_turn(double shift, double turn) {
  return (Vector6() << shift, shift, shift, turn, turn, turn).finished();
}

double squared_sigmas(const Vector6& change, const Vector6& sigma) {
  return (sigma.array() > 0).select(change.array() / sigma.array(), 0).square().sum();
}

Matrix6 along_body_axes(const Matrix6& matrix, const Pose& pose) {
  Matrix6 axes = Matrix6::Zero();
  axes.topLeftCorner<3, 3>() = axes.bottomRightCorner<3, 3>() = pose.linear();
  return axes.transpose() * matrix * axes;
}

Eigen::Matrix3d cross_matrix(const Vector3& vector) {
  Eigen::Matrix3d matrix;
  matrix << 0, -vector.z(), vector.y(), vector.z(), 0, -vector.x(), -vector.y(), vector.x(), 0;
  return matrix;
}

Box transformed(const Box& box, const Pose& pose) {
  if (box.isEmpty()) return box;
  const Vector3 centre = pose * box.center();
  const Vector3 half = pose.linear().cwiseAbs() * box.sizes() / 2;
  return {centre - half, centre + half};
}

Box grown(const Box& box, double margin) {
  return {box.min() - Vector3::Constant(margin), box.max() + Vector3::Constant(margin)};
}

double closest_fraction(const Vector3& a, const Vector3& b, const Vector3& point) {
  const double squared_length = (b - a).squaredNorm();
  return squared_length > 0 ? std::clamp((point - a).dot(b - a) / squared_length, 0.0, 1.0) : 0.0;
}

Pose interpolated(const Pose& from, const Pose& to, double share) {
  return perturbed(from, share * difference(to, from));
}

}  // namespace cenote
