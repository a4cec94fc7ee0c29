#include "cenote/filter/internal/inertial/attitude_filter.hpp"

#include <utility>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/inertial/config.hpp"

namespace cenote {
namespace {

Pose turned(const Pose& pose, const Vector3& turn) {
  return perturbed(pose, (Vector6() << 0, 0, 0, turn).finished());
}

}  // namespace

bool AttitudeFilter::advance(std::span<const ImuSample> samples, double time) {
  if (!time_ && !samples.empty()) start(samples);
  if (!time_) return false;
  for (const ImuSample& sample : samples) {
    if (sample.time > *time_ && sample.time <= time) add(sample);
  }
  ahead_ = time - *time_;
  return std::abs(ahead_) <= kAttitude.longest_gap;
}

Pose AttitudeFilter::attitude() const {
  return turned(level_from_body_, level_from_body_.linear() * (last_rate_ - bias_) * ahead_);
}

void AttitudeFilter::start(std::span<const ImuSample> samples) {
  constexpr double kStandardGravity = 9.81;
  Vector3 sum = Vector3::Zero();
  double count = 0;
  for (const ImuSample& sample : samples) {
    if (sample.time > samples.front().time + kAttitude.first_seconds) break;
    sum += sample.acceleration;
    ++count;
  }
  if (!(sum.norm() / count > 0.5)) return;                   // Gravity has been taken out.
  gravity_ = sum.norm() / count < 3 ? 1 : kStandardGravity;  // Some drivers report in g.
  const double roll = std::atan2(sum.y(), sum.z());
  const double pitch = std::atan2(-sum.x(), sum.tail<2>().norm());
  level_from_body_ = turned(turned(Pose::Identity(), {roll, 0, 0}), {0, pitch, 0});
  covariance_ = shift_and_turn(square(radians(3)), square(kAttitude.largest_bias / 2)).asDiagonal();
  time_ = samples.front().time;
  last_rate_ = samples.front().turn_rate;
}

void AttitudeFilter::add(const ImuSample& sample) {
  const double seconds = sample.time - *time_;
  time_ = sample.time;
  const Vector3 rate = (std::exchange(last_rate_, sample.turn_rate) + sample.turn_rate) / 2;
  if (seconds > kAttitude.longest_gap) {
    covariance_.diagonal().head<3>().array() += square(radians(20));
    steady_seconds_ = 0;
    return;
  }
  predict(rate, seconds);
  watch_for_rest(sample, seconds);

  Eigen::Matrix<double, 3, 6> jacobian = Eigen::Matrix<double, 3, 6>::Zero();
  if (std::abs(sample.acceleration.norm() / gravity_ - 1) < kAttitude.accelerating_share) {
    // A push sideways hardly changes the magnitude, so a direction far from the expected is
    // doubted.
    const Vector3 residual =
        level_from_body_.linear() * sample.acceleration.normalized() - Vector3::UnitZ();
    const double expected =
        square(kAttitude.gravity_noise) + covariance_.diagonal().head<2>().sum();
    jacobian.leftCols<3>() = cross_matrix(Vector3::UnitZ());
    correct(
        jacobian, residual,
        square(kAttitude.gravity_noise) / seconds * square(1 + residual.squaredNorm() / expected));
  }
  if (!is_stationary()) return;
  jacobian << Eigen::Matrix3d::Zero(), Eigen::Matrix3d::Identity();
  correct(jacobian, sample.turn_rate - bias_, square(kAttitude.resting_noise) / seconds);
}

void AttitudeFilter::predict(const Vector3& turn_rate, double seconds) {
  const Vector3 rate = level_from_body_.linear() * (turn_rate - bias_);
  Matrix6 transition = Matrix6::Identity();
  transition.topRightCorner<3, 3>() = -level_from_body_.linear() * seconds;
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal() +=
      seconds * shift_and_turn(square(kAttitude.gyro_noise) +
                                   square(kAttitude.gyro_scale_noise) * rate.squaredNorm(),
                               square(kAttitude.bias_walk));
  level_from_body_ = turned(level_from_body_, rate * seconds);
}

void AttitudeFilter::watch_for_rest(const ImuSample& sample, double seconds) {
  const bool is_steady = (sample.turn_rate - steady_rate_).norm() < kAttitude.rate_jitter &&
                         (sample.acceleration - steady_acceleration_).norm() <
                             kAttitude.acceleration_jitter * gravity_;
  steady_seconds_ = (is_steady ? steady_seconds_ : 0) + seconds;
  steady_rate_ += (sample.turn_rate - steady_rate_) * seconds / steady_seconds_;
  steady_acceleration_ += (sample.acceleration - steady_acceleration_) * seconds / steady_seconds_;
}

// A slow, smooth turn is steady too, so the rate must also be one that the bias could be.
bool AttitudeFilter::is_stationary() const {
  const double doubt =
      covariance_.diagonal().tail<3>().maxCoeff() + square(kAttitude.resting_noise);
  return steady_seconds_ >= kAttitude.steady_seconds &&
         (steady_rate_ - bias_).cwiseAbs().maxCoeff() < 3 * std::sqrt(doubt);
}

void AttitudeFilter::correct(const Eigen::Matrix<double, 3, 6>& jacobian, const Vector3& residual,
                             double variance) {
  const Eigen::Matrix<double, 6, 3> shared = covariance_ * jacobian.transpose();
  const Eigen::Matrix3d spread = jacobian * shared + variance * Eigen::Matrix3d::Identity();
  const Eigen::Matrix<double, 6, 3> gain = shared * spread.inverse();
  const Vector6 change = gain * residual;
  level_from_body_ = turned(level_from_body_, change.head<3>());
  bias_ += change.tail<3>();
  covariance_ -= gain * shared.transpose();
  covariance_ = (covariance_ + covariance_.transpose()).eval() / 2;
}

}  // namespace cenote
