#pragma once

#include "cenote/filter/internal/inertial/inertial_state.hpp"

namespace cenote {

/// An error-state Kalman filter of an `InertialState`. Pose changes and covariances are along the
/// axes of its map.
class InertialFilter {
 public:
  /// How the body moved while it took a scan.
  struct SweepMean {
    double delay = 0;                     ///< s after the state's time
    Vector3 turn_rate = Vector3::Zero();  ///< rad/s, along the map's axes
  };

  InertialFilter() = default;
  /// The body's pose is exact, since it fixes the map's frame. `tilt_sigma` is gravity's (rad).
  InertialFilter(const InertialState& state, double tilt_sigma, const SweepMean& sweep);

  const InertialState& state() const { return state_; }

  void predict(double time, const ImuHistory& imu);

  /// Of the pose that a de-skewed scan would be matched at: relative to the map, and to the start.
  Matrix6 covariance_from_map(const SweepMean& sweep) const;
  Matrix6 covariance_from_start(const SweepMean& sweep) const;
  /// Of gravity's direction in the body's frame (rad).
  double tilt_sigma() const;

  /// `change` takes the body's pose to the best one, given both `covariance_from_map` as a prior
  /// and a scan with this information.
  void update_by_scan(const Vector6& change, const Matrix6& information, const SweepMean& sweep);
  /// `step` is the odometry's, from the pose `before`, and `sigma` its noise.
  void update_by_odometry(const Pose& step, const Pose& before, double seconds,
                          const Vector6& sigma);
  /// Counts the part of the position's error that is beyond `sigma` (m) as the map's own.
  void limit_error_from_map(double sigma, const SweepMean& sweep);
  /// Adds this share of the configured doubt about the IMU's clock and mount.
  void loosen_calibration(double share, const SweepMean& sweep);
  /// Makes the biases about as doubtful as they were at the start.
  void loosen_biases();
  /// Takes a pose and a velocity that scans alone have given, and keeps the calibration.
  void restart_at(double time, const Pose& map_from_body, const Vector3& velocity);

  void archive(Archive& archive);

 private:
  // Where each error starts in the covariance. Turns are rotation vectors.
  enum Index {
    kPosition = 0,
    kOrientation = 3,
    kVelocity = 6,
    kGravity = 9,  // a turn
    kGyroBias = 12,
    kAccelerometerBias = 15,
    kTimeOffset = 18,
    kMountTurn = 19,
    kMountShift = 22,
    kOdometryScale = 25,
    kMapDrift = 26,  // the map's shift from the start, which nothing measures
    kSize = 29,
  };
  using Matrix = Eigen::MatrixXd;

  void propagate_covariance(const ImuInterval& interval);
  Matrix pose_jacobian(const SweepMean& sweep) const;
  void transform_errors(const Matrix& transform);
  Matrix keeping_pose(const SweepMean& sweep) const;
  /// `weighted_residual` and `inverse_spread` are S⁻¹r and S⁻¹, for the innovation's covariance S.
  void update(const Matrix& jacobian, const Vector6& weighted_residual,
              const Matrix6& inverse_spread);

  InertialState state_;
  Matrix covariance_ = Matrix::Zero(kSize, kSize);
};

}  // namespace cenote
