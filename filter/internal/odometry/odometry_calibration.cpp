#include "cenote/filter/internal/odometry/odometry_calibration.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/filter/internal/odometry/config.hpp"

namespace cenote {
namespace {

constexpr std::array kCalibratedAxes{0, 1, 5};

// Of the factors of one column of terms. Wheels do not move sideways, so a delay adds nothing to y.
Vector6 prior_variances(int column) {
  Vector6 sigma = Vector6::Constant(column == 1 ? 0 : kCalibration.delay_sigma);
  sigma.head<2>() << kCalibration.scale_sigma, kCalibration.scale_sigma;
  return sigma.cwiseAbs2();
}

}  // namespace

void OdometryTerms::add(const Step& step) {
  const Vector3 now(step.motion.translation().x(), step.motion.translation().y(),
                    yaw_of(step.motion));
  terms_.row(0).array() += now.x();
  terms_.row(1).array() += now.z();
  terms_.bottomRows<4>() += (earlier_.colwise() - now).transpose();

  // An abrupt change of speed is as likely to be jitter in the odometry's times.
  const Vector3 jitter = kCalibration.jitter_share * (now - earlier_.col(0));
  variance_ += step.sigma.cwiseAbs2();
  variance_[0] += square(jitter.x());
  variance_[5] += square(jitter.z());
  earlier_.rightCols<3>() = earlier_.leftCols<3>().eval();
  earlier_.col(0) = now;
}

void OdometryTerms::note_keyframe() {
  terms_.setZero();
  variance_.setZero();
}

void OdometryTerms::archive(Archive& archive) { archive(earlier_, terms_, variance_); }

OdometryCalibration::OdometryCalibration() : keyframes_(kCalibration.prior_keyframes) {
  for (int column = 0; column < 3; ++column)
    axes_[column].covariance = prior_variances(column).asDiagonal();
}

Vector6 OdometryCalibration::correction(const OdometryTerms& odometry) const {
  Vector6 result = Vector6::Zero();
  for (int column = 0; column < 3; ++column)
    result[kCalibratedAxes[column]] = axes_[column].factors.dot(odometry.terms().col(column));
  return result;
}

Vector6 OdometryCalibration::variance(const OdometryTerms& odometry, double noise_factor) const {
  Vector6 result = noise_factor * odometry.variance();
  for (int column = 0; column < 3; ++column) {
    const Vector6 terms = odometry.terms().col(column);
    double& own = result[kCalibratedAxes[column]];
    own = own * axes_[column].noise_excess + terms.dot(axes_[column].covariance * terms);
  }
  return result;
}

void OdometryCalibration::learn(const OdometryTerms& odometry, const Vector6& error,
                                const Vector6& error_variance, const Vector6& expected) {
  keyframes_ = kCalibration.noise_memory * keyframes_ + 1;
  for (int column = 0; column < 3; ++column) {
    const int axis = kCalibratedAxes[column];
    auto& [factors, covariance, noise_excess] = axes_[column];
    const Vector6 gain = covariance * odometry.terms().col(column) / expected[axis];
    factors += gain * error[axis];
    covariance -= gain * gain.transpose() * expected[axis];
    covariance.diagonal() += kCalibration.wander * prior_variances(column);
    const double surprise = (square(error[axis]) + error_variance[axis]) / expected[axis];
    noise_excess = std::max(noise_excess * std::lerp(1.0, surprise, 1 / keyframes_),
                            kCalibration.least_noise_excess);
  }
}

void OdometryCalibration::archive(Archive& archive) {
  for (Regression& each : axes_) archive(each.factors, each.covariance, each.noise_excess);
  archive(keyframes_);
}

}  // namespace cenote
