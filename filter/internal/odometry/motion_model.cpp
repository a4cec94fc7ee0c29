#include "cenote/filter/internal/odometry/motion_model.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/odometry/config.hpp"

namespace cenote {
namespace {

// Moves a running mean of squared errors towards this step's, never below the configured noise.
double updated_excess(double excess, const Vector3& correction, const Vector3& sigma, double most) {
  if (sigma.isZero(0)) return excess;
  const double squared =
      std::min(correction.squaredNorm() / sigma.squaredNorm(), square(kMotionModel.slip_sigmas));
  return std::clamp(excess * std::lerp(1.0, 2 * squared, kMotionModel.noise_rate), 1.0, most);
}

// Of a bias that is within the configured noise.
double prior_information(double noise_sigma, double most_sigma) {
  constexpr double kLeastSigma = 1e-6;
  return 1 / square(std::clamp(noise_sigma, kLeastSigma, most_sigma));
}

}  // namespace

MotionModel::MotionModel(const FilterConfig& config, Motion motion, double resolution)
    : config_(config),
      motion_(motion),
      resolution_(resolution),
      scale_{0, prior_information(kMotionModel.bias_share * config.translation_noise,
                                  kMotionModel.scale_sigma)},
      heading_{0, prior_information(config.heading_noise, kMotionModel.heading_sigma)} {}

Step MotionModel::step_of(const Pose& motion, double shift_sigma, double turn_sigma) const {
  return {motion, shift_and_turn(shift_sigma, turn_sigma).cwiseProduct(mask_of(motion_))};
}

double MotionModel::configured_turn_sigma(const Pose& odometry_step) const {
  return config_.rest_noise * kRestTurn + config_.rotation_noise * angle_of(odometry_step) +
         config_.heading_noise * odometry_step.translation().norm();
}

// Odometry may be made from that very gyro, so agreement never proves it perfect.
double MotionModel::share_of_configured_turn_sigma() const {
  return std::clamp(
      kMotionModel.gyro_margin * std::sqrt((gyro_differences_ + kMotionModel.gyro_prior) /
                                           (configured_variances_ + kMotionModel.gyro_prior)),
      kMotionModel.least_share, 1.0);
}

void MotionModel::compare_with_gyro(const Pose& odometry_step, const Pose& gyro_turn,
                                    const Vector3& up) {
  const double sigma = configured_turn_sigma(odometry_step);

  const Vector3 turn = difference(Pose(gyro_turn.linear()), Pose(odometry_step.linear())).tail<3>();
  gyro_differences_ = kMotionModel.gyro_memory * gyro_differences_ +
                      (motion_ == Motion::free ? turn.squaredNorm() : square(turn.dot(up)));
  configured_variances_ = kMotionModel.gyro_memory * configured_variances_ + square(sigma);
}

Step MotionModel::step_for(const MeasuredMotion& measurements, const Pose& previous) const {
  if (measurements.inertial_step) return *measurements.inertial_step;
  if (measurements.odometry_step) return measured(*measurements.odometry_step, measurements.imu.up);
  return measurements.imu.turn ? turned(previous, *measurements.imu.turn) : repeated(previous);
}

Step MotionModel::measured(const Pose& odometry_step, const std::optional<Vector3>& up) const {
  const double distance = odometry_step.translation().norm();
  const double heading = heading_.for_each_metre * distance;
  Vector6 bias;
  bias << scale_.for_each_metre * odometry_step.translation(), 0, 0, heading;
  const double slope = motion_ == Motion::planar && up ? up->head<2>().norm() : 0;
  const double slip = std::max(slope / kMotionModel.slippery_slope, 1.0);
  const double shift = config_.rest_noise * kRestShiftVoxels * resolution_ +
                       slip * config_.translation_noise * distance;
  const double share = share_of_configured_turn_sigma();
  // A gyro is a better witness of the odometry's turns than a match is, and overrules the excess.
  const double turn =
      configured_turn_sigma(odometry_step) * (share < 1 ? share : std::sqrt(turn_excess_));
  // About the body's own z, a correction would tilt a robot whose odometry knows its attitude.
  if (motion_ != Motion::free && odometry_step(2, 2) < 1 - 1e-12)
    bias.tail<3>() = odometry_step.linear() * up.value_or(Vector3::Zero()) * heading;
  if (motion_ == Motion::planar) bias[2] = 0;
  Step step = step_of(perturbed(odometry_step, bias), shift * std::sqrt(shift_excess_), turn);
  step.scale_sigma = kMotionModel.bias_share * config_.translation_noise * std::sqrt(shift_excess_);
  return step;
}

Step MotionModel::repeated(const Pose& previous) const {
  Step step = step_of(previous, resolution_ + previous.translation().norm() / 4,
                      radians(3) + angle_of(previous) / 4);
  step.is_guess = true;
  return step;
}

Step MotionModel::turned(const Pose& previous, const Pose& turn) const {
  Step step =
      step_of(Eigen::Translation3d(previous.translation()) * turn,
              resolution_ + previous.translation().norm() / 4, radians(0.5) + angle_of(turn) / 20);
  if (motion_ == Motion::planar) step.motion = level_pose(previous.translation(), yaw_of(turn));
  return step;
}

Step MotionModel::found(const Pose& motion) const {
  return step_of(motion, 2 * resolution_, radians(3));
}

// One step of a Kalman filter. A correction shows only the share of the error that the scan could
// see, which is the share by which it narrowed the variance.
void MotionModel::Bias::learn(double correction, double distance, double sigma,
                              double variance_after, double memory) {
  const double seen = 1 - variance_after / square(sigma);
  if (seen < kMotionModel.least_seen || std::abs(correction) > kMotionModel.slip_sigmas * sigma)
    return;
  information = memory * information + seen * square(distance / sigma);
  for_each_metre += correction * distance / square(sigma) / information;
}

void MotionModel::learn(const Step& step, const Pose& matched, const Matrix6& covariance,
                        bool is_narrow) {
  const Vector6 correction = difference(matched, step.motion);
  const double most =
      square(is_narrow ? kMotionModel.most_camera_excess : kMotionModel.most_excess);
  shift_excess_ = updated_excess(shift_excess_, correction.head<3>(), step.sigma.head<3>(), most);
  turn_excess_ = updated_excess(turn_excess_, correction.tail<3>(), step.sigma.tail<3>(), most);

  // The odometry's own length and direction hold the very noise that is being measured, and would
  // make it seem too long.
  const double distance = matched.translation().norm();
  const double measured = step.motion.translation().norm();
  if (std::min(distance, measured) < resolution_ / 2) return;
  const Vector3 forwards = matched.translation() / distance;
  scale_.learn(
      forwards.dot(correction.head<3>()), distance, step.sigma[0] * distance / measured,
      forwards.dot(covariance.topLeftCorner<3, 3>() * forwards) * square(distance / measured),
      kMotionModel.bias_memory);
  const bool follows_gyro = share_of_configured_turn_sigma() < 1;
  heading_.learn(correction[5], distance, step.sigma[5], covariance(5, 5),
                 follows_gyro ? kMotionModel.gyro_bias_memory : kMotionModel.bias_memory);
}

}  // namespace cenote
