#include "cenote/filter/internal/inertial/attitude_filter.hpp"

#include <utility>
#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

// Generous for a MEMS part. Each is a density, for one second of readings.
constexpr double kGyroNoise = 1e-3;  // rad
constexpr double kGyroScaleNoise = 5e-3;
constexpr double kBiasWalk = 5e-5;      // rad/s
constexpr double kGravityNoise = 0.03;  // rad; mostly the vehicle's own small accelerations
constexpr double kRestingNoise = 1e-3;  // rad/s
constexpr double kLargestBias = 0.02;   // rad/s
constexpr double kLongestGap = 0.5;     // s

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
  return std::abs(ahead_) <= kLongestGap;
}

Pose AttitudeFilter::attitude() const {
  return turned(level_from_body_, level_from_body_.linear() * (last_rate_ - bias_) * ahead_);
}

void AttitudeFilter::start(std::span<const ImuSample> samples) {
  constexpr double kFirstSeconds = 0.2;
  constexpr double kStandardGravity = 9.81;
  Vector3 sum = Vector3::Zero();
  double count = 0;
  for (const ImuSample& sample : samples) {
    if (sample.time > samples.front().time + kFirstSeconds) break;
    sum += sample.acceleration;
    ++count;
  }
  if (!(sum.norm() / count > 0.5)) return;                   // Gravity has been taken out.
  gravity_ = sum.norm() / count < 3 ? 1 : kStandardGravity;  // Some drivers report in g.
  const double roll = std::atan2(sum.y(), sum.z());
  const double pitch = std::atan2(-sum.x(), sum.tail<2>().norm());
  level_from_body_ = turned(turned(Pose::Identity(), {roll, 0, 0}), {0, pitch, 0});
  covariance_ = shift_and_turn(square(radians(3)), square(kLargestBias / 2)).asDiagonal();
  time_ = samples.front().time;
  last_rate_ = samples.front().turn_rate;
}

void AttitudeFilter::add(const ImuSample& sample) {
  constexpr double kAcceleratingShare = 0.05;  // of gravity
  const double seconds = sample.time - *time_;
  time_ = sample.time;
  const Vector3 rate = (std::exchange(last_rate_, sample.turn_rate) + sample.turn_rate) / 2;
  if (seconds > kLongestGap) {
    covariance_.diagonal().head<3>().array() += square(radians(20));
    steady_seconds_ = 0;
    return;
  }
  predict(rate, seconds);
  watch_for_rest(sample, seconds);

  Eigen::Matrix<double, 3, 6> jacobian = Eigen::Matrix<double, 3, 6>::Zero();
  if (std::abs(sample.acceleration.norm() / gravity_ - 1) < kAcceleratingShare) {
    // A push sideways hardly changes the magnitude, so a direction far from the expected is
    // doubted.
    const Vector3 residual =
        level_from_body_.linear() * sample.acceleration.normalized() - Vector3::UnitZ();
    const double expected = square(kGravityNoise) + covariance_.diagonal().head<2>().sum();
    jacobian.leftCols<3>() = cross_matrix(Vector3::UnitZ());
    correct(jacobian, residual,
            square(kGravityNoise) / seconds * square(1 + residual.squaredNorm() / expected));
  }
  if (!is_stationary()) return;
  jacobian << Eigen::Matrix3d::Zero(), Eigen::Matrix3d::Identity();
  correct(jacobian, sample.turn_rate - bias_, square(kRestingNoise) / seconds);
}

void AttitudeFilter::predict(const Vector3& turn_rate, double seconds) {
  const Vector3 rate = level_from_body_.linear() * (turn_rate - bias_);
  Matrix6 transition = Matrix6::Identity();
  transition.topRightCorner<3, 3>() = -level_from_body_.linear() * seconds;
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal() +=
      seconds * shift_and_turn(square(kGyroNoise) + square(kGyroScaleNoise) * rate.squaredNorm(),
                               square(kBiasWalk));
  level_from_body_ = turned(level_from_body_, rate * seconds);
}

void AttitudeFilter::watch_for_rest(const ImuSample& sample, double seconds) {
  constexpr double kRateJitter = 0.02;          // rad/s
  constexpr double kAccelerationJitter = 0.02;  // of gravity
  const bool is_steady =
      (sample.turn_rate - steady_rate_).norm() < kRateJitter &&
      (sample.acceleration - steady_acceleration_).norm() < kAccelerationJitter * gravity_;
  steady_seconds_ = (is_steady ? steady_seconds_ : 0) + seconds;
  steady_rate_ += (sample.turn_rate - steady_rate_) * seconds / steady_seconds_;
  steady_acceleration_ += (sample.acceleration - steady_acceleration_) * seconds / steady_seconds_;
}

// A slow, smooth turn is steady too, so the rate must also be one that the bias could be.
bool AttitudeFilter::is_stationary() const {
  constexpr double kSteadySeconds = 1;
  const double doubt = covariance_.diagonal().tail<3>().maxCoeff() + square(kRestingNoise);
  return steady_seconds_ >= kSteadySeconds &&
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
