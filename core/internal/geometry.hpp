#pragma once

#include <numbers>
#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

constexpr double kPi = std::numbers::pi;
constexpr double kMaxCoordinate = 1e7;  // m

constexpr double radians(double degrees) { return degrees * kPi / 180; }
constexpr double degrees(double radians) { return radians * 180 / kPi; }
constexpr double square(double value) { return value * value; }

/// Whether a position is finite and within `kMaxCoordinate` on every axis.
inline bool is_on_earth(const Vector3& position) {
  return (position.array().abs() <= kMaxCoordinate).all();
}
constexpr const char* kOffTheEarth = "the position is beyond the limit of 10,000 km";

/// The same angle within [-pi, pi].
double wrapped(double angle);
double yaw_of(const Pose& pose);
double angle_of(const Pose& pose);
Pose level_pose(const Vector3& position, double yaw);
/// Turned by yaw about z, then by pitch about its own y, and then by roll about its own x.
Pose euler_pose(const Vector3& position, double roll, double pitch, double yaw);
/// A pose with its z axis along `up`, and with `yaw` as `yaw_of` gives it.
Pose tilted_pose(const Vector3& position, double yaw, const Vector3& up);

/// The rotation about a vector, by its length.
Eigen::Matrix3d rotation_by(const Vector3& turn);
/// Roll, pitch and yaw, as `euler_pose` takes them.
Vector3 euler_angles_of(const Pose& pose);

/// Applies a change, as `Vector6` defines it, and removes rounding drift from the rotation.
Pose perturbed(const Pose& pose, const Vector6& change);
/// The change that takes `from` to `to`.
Vector6 difference(const Pose& to, const Pose& from);
/// `share` of the way from `from` to `to`.
Pose interpolated(const Pose& from, const Pose& to, double share);
/// Weighted mean of poses that lie close together.
Pose mean_pose(std::span<const Pose> poses, std::span<const double> weights);

/// One for each estimated coordinate, zero for the others.
Vector6 mask_of(Motion motion);
/// One value for the three shifts and another for the three turns.
Vector6 shift_and_turn(double shift, double turn);
/// The squared length of a change in standard deviations, leaving out those that are zero.
double squared_sigmas(const Vector6& change, const Vector6& sigma);
/// A covariance or information matrix, taken from the outer frame's axes to those of the body.
Matrix6 along_body_axes(const Matrix6& matrix, const Pose& pose);
Eigen::Matrix3d cross_matrix(const Vector3& vector);
Box transformed(const Box& box, const Pose& pose);
Box grown(const Box& box, double margin);
/// Where the segment from `a` to `b` comes closest to `point`, from 0 to 1.
double closest_fraction(const Vector3& a, const Vector3& b, const Vector3& point);

}  // namespace cenote
