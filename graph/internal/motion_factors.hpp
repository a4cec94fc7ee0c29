#pragma once

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

// The models of how a robot moves from one node to the next.

/// One step of odometry.
struct OdometryStep {
  Pose motion;
  double seconds;
  /// How its rates of shift and turn differ from those of the step before.
  Vector6 change_of_rate;
  Vector6 sigma;  ///< along and across the heading
};

/// The odometry's errors are a variable: of its distances and its turns, as shares; of heading for
/// each metre and for each second; the angle at which it is mounted; and the seconds by which the
/// robot lags it.
struct OdometryCalibrationVariables {
  size_t errors;
  size_t along_noise;
  size_t across_noise;
  size_t turn_noise;
};

Factor odometry_factor(size_t from, size_t to, const OdometryStep& step,
                       const OdometryCalibrationVariables& calibration, Motion motion);

/// An IMU's readings over a short time, summed in the frame of the body at its start (Forster,
/// Carlone, Dellaert and Scaramuzza, 2017).
struct Preintegration {
  static constexpr double kGravity = 9.81;  ///< m/s²

  Vector6 bias = Vector6::Zero();  ///< that has been taken off: the gyro's, then the other's
  double seconds = 0;
  Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();
  Vector3 velocity = Vector3::Zero();
  Vector3 shift = Vector3::Zero();
  /// The derivatives of those three by the bias.
  Eigen::Matrix<double, 9, 6> by_bias = Eigen::Matrix<double, 9, 6>::Zero();
  double turn_variance = 0;      ///< rad²
  double velocity_variance = 0;  ///< (m/s)²

  void integrate(const Vector3& turn_rate, const Vector3& acceleration, double duration);
};

/// A node, and the variable of its velocity in the world.
struct MovingNode {
  size_t node;
  size_t velocity;
};

struct ImuCalibrationVariables {
  size_t bias;
  size_t gyro_noise;
  size_t accelerometer_noise;
};

/// `imu_position` is in the body's frame, and the velocities are of that point.
Factor imu_factor(const MovingNode& from, const MovingNode& to, const Preintegration& measured,
                  const Vector3& imu_position, const ImuCalibrationVariables& calibration);
/// For a body that nothing measures the motion of. The sigmas are those of one second.
Factor constant_velocity_factor(const MovingNode& from, const MovingNode& to, double seconds,
                                double velocity_sigma, double turn_sigma, Motion motion);

Factor pose_prior(size_t node, const Pose& world_from_node, const Vector6& sigma, Motion motion);
/// Says that a variable is the same as an earlier one, or with none, that it is zero.
Factor change_factor(std::optional<size_t> earlier, size_t later, const Variable::Value& sigma);

}  // namespace cenote
