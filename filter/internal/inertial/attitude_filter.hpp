#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

/// An extended Kalman filter of the body's attitude and the gyros' biases. Gravity holds roll and
/// pitch; the heading starts at zero and drifts with whatever bias has not been found.
class AttitudeFilter {
 public:
  /// Takes the samples that it has not seen, up to `time`. Returns false if none is that recent.
  bool advance(std::span<const ImuSample> samples, double time);

  /// `level_from_body` at the time that it was last advanced to.
  Pose attitude() const;
  const Vector3& bias() const { return bias_; }  ///< rad/s
  /// Whether the readings are those of a body at rest, whose rates are just its biases.
  bool is_stationary() const;

  void archive(Archive& archive);

 private:
  void start(std::span<const ImuSample> samples);
  void add(const ImuSample& sample);
  void predict(const Vector3& turn_rate, double seconds);
  void watch_for_rest(const ImuSample& sample, double seconds);
  /// A Kalman update of the error state: a turn about the level frame's axes, then the biases.
  void correct(const Eigen::Matrix<double, 3, 6>& jacobian, const Vector3& residual,
               double variance);

  std::optional<double> time_;  // of the last sample taken
  double ahead_ = 0;            // s from then to the time asked for
  Pose level_from_body_ = Pose::Identity();
  Vector3 bias_ = Vector3::Zero();
  Matrix6 covariance_ = Matrix6::Zero();
  double gravity_ = 0;  // in the accelerometer's own units
  Vector3 last_rate_ = Vector3::Zero();
  // Means over the readings since the last that differed from them.
  Vector3 steady_rate_ = Vector3::Zero();
  Vector3 steady_acceleration_ = Vector3::Zero();
  double steady_seconds_ = 0;
};

}  // namespace cenote
