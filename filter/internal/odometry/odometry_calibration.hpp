#pragma once

#include <array>

#include "cenote/filter/internal/odometry/motion_model.hpp"

namespace cenote {

/// The odometry since the last keyframe, as the terms that its error may be proportional to.
class OdometryTerms {
 public:
  /// Takes each scan's step.
  void add(const Step& step);
  void note_keyframe();

  /// A column each for x, y and yaw. The rows are the travel, the turn, and how each of the four
  /// steps before differs from this one, which is what a delay of the scans adds.
  const Eigen::Matrix<double, 6, 3>& terms() const { return terms_; }
  /// Of the noise, as configured, along the body's axes.
  const Vector6& variance() const { return variance_; }

  void archive(Archive& archive);

 private:
  Eigen::Matrix<double, 3, 4> earlier_ = Eigen::Matrix<double, 3, 4>::Zero();  // newest first
  Eigen::Matrix<double, 6, 3> terms_ = Eigen::Matrix<double, 6, 3>::Zero();
  Vector6 variance_ = Vector6::Zero();
};

/// What one particle's path says of the odometry: its scale errors, heading bias, lever arm, delay
/// and noise. Given the path, that is a linear regression for each of x, y and yaw.
class OdometryCalibration {
 public:
  OdometryCalibration();

  /// What must be added to the odometry, along the body's axes.
  Vector6 correction(const OdometryTerms& odometry) const;
  /// Of what then remains, with the noise's variance times `noise_factor`.
  Vector6 variance(const OdometryTerms& odometry, double noise_factor) const;
  /// The path has strayed from the corrected odometry by `error`, give or take the variance
  /// `error_variance`. `expected` is what `variance` gave.
  void learn(const OdometryTerms& odometry, const Vector6& error, const Vector6& error_variance,
             const Vector6& expected);

  void archive(Archive& archive);

 private:
  struct Regression {
    Vector6 factors = Vector6::Zero();
    Matrix6 covariance = Matrix6::Zero();
    double noise_excess = 1;  // the variance over the configured one
  };

  std::array<Regression, 3> axes_;
  double keyframes_;  // that the noise was learnt from, the old ones fading
};

}  // namespace cenote
