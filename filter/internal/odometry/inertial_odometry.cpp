#include "cenote/filter/internal/odometry/inertial_odometry.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/inertial/config.hpp"

namespace cenote {

std::optional<Step> InertialOdometry::predict(const Frame& frame, std::span<const double> knots) {
  imu_.add(frame.imu, frame.time);
  seconds_ = frame.time - std::exchange(time_, frame.time);
  const double offset = filter_ ? filter_->state().time_offset : 0;
  const auto reaches = [&](double delay) {
    return imu_.covers(filter_ ? filter_->state().time : time_, time_ + offset + delay);
  };
  const bool was_tracking = is_tracking_;
  is_tracking_ = reaches(0) && (knots.empty() || (reaches(knots.front()) && reaches(knots.back())));
  if (was_tracking && !is_tracking_) ++imu_.faults().gaps;
  if (!is_tracking_) return std::nullopt;
  if (!filter_) {
    start(frame, knots);
    return std::nullopt;
  }
  filter_->predict(imu_time(), imu_);
  sweep_ = mean_over(knots);
  // The first two scans are both de-skewed as if from rest, so a wrong velocity moves them alike.
  if (matches_ == 1) sweep_.delay = 0;
  return predicted_step();
}

// Whatever its speed, a body's mean acceleration over a second or two is small beside gravity.
void InertialOdometry::start(const Frame& frame, std::span<const double> knots) {
  constexpr double kLongestMean = 2;  // s
  const double end = time_ + (knots.empty() ? 0 : std::max(knots.back(), 0.0));
  const double begin = std::max(imu_.first_time(), end - kLongestMean);
  InertialState state{time_};
  state.integrate_to(imu_.covers(begin, end) ? std::min(begin, end - 0.01) : time_ - 0.01, imu_);
  std::vector<std::pair<Vector3, double>> pushes;
  Vector3 mean = Vector3::Zero();
  const double seconds = end - state.time;
  for (const ImuInterval& interval : imu_.between(state.time, end)) {
    pushes.emplace_back(state.map_from_imu.linear() * interval.acceleration,
                        interval.seconds / seconds);
    mean += pushes.back().first * pushes.back().second;
    state.integrate(interval);
  }
  double variance = 0;
  for (const auto& [push, share] : pushes) variance += share * (push - mean).squaredNorm();

  // An accelerometer in other units, or with gravity taken out, serves only for the attitude.
  is_tracking_ = std::abs(mean.norm() / kInertial.gravity - 1) < 0.5;
  if (!is_tracking_) return;
  const Pose body_from_imu(Eigen::Translation3d(frame.imu_position));
  state = {time_, body_from_imu, Vector3::Zero(), -kInertial.gravity * mean.normalized()};
  state.imu_from_body = body_from_imu.inverse();
  const double unsteady = std::sqrt(variance) + std::abs(mean.norm() - kInertial.gravity);
  const double tilt_sigma = kInertial.steady_tilt + 3 * unsteady / kInertial.gravity;
  filter_.emplace(state, tilt_sigma, InertialFilter::SweepMean());
  sweep_ = {0, mean_over(knots).turn_rate};
  filter_.emplace(state, tilt_sigma, sweep_);
  matches_ = 0;
}

InertialFilter::SweepMean InertialOdometry::mean_over(std::span<const double> knots) const {
  constexpr double kInstant = 0.01;  // s
  const std::array ends{knots.empty() ? -kInstant : knots.front(),
                        knots.empty() ? 0 : knots.back()};
  const std::vector<Pose> path = path_after(time_, ends);
  return {knots.empty() ? 0 : (ends[0] + ends[1]) / 2, filter_->state().map_from_body().linear() *
                                                           difference(path[1], path[0]).tail<3>() /
                                                           (ends[1] - ends[0])};
}

Step InertialOdometry::predicted_step() const {
  const StepCovariance covariance{
      along_body_axes(filter_->covariance_from_map(sweep_), matched_),
      along_body_axes(positive_part_of(filter_->covariance_from_start(sweep_) - covariance_before_),
                      matched_)};
  return {matched_.inverse() * filter_->state().map_from_body(),
          covariance.from_map.diagonal().cwiseSqrt(), false, covariance};
}

Step InertialOdometry::with_odometry(const Pose& odometry_step) {
  const Step configured = MotionModel(config_, Motion::free, resolution_).measured(odometry_step);
  filter_->update_by_odometry(odometry_step, before_, seconds_,
                              configured.sigma + Vector6::Constant(1e-6));
  return predicted_step();
}

void InertialOdometry::correct(const Step& step, const Pose& motion, const Matrix6& information) {
  if (!filter_) return;
  const Pose last = matched_;
  matched_ = matches_++ == 0 ? filter_->state().map_from_body()
                             : perturbed(matched_ * motion, Vector6::Zero());
  if (step.covariance) {
    filter_->update_by_scan(difference(matched_, filter_->state().map_from_body()),
                            along_body_axes(information, last.inverse()), sweep_);
    filter_->limit_error_from_map(kInertial.most_voxels_from_map * resolution_, sweep_);
    filter_->predict(imu_time(), imu_);  // The clocks' offset has changed.
  } else if (matches_ > 1) {
    if (is_tracking_) {
      ++imu_.faults().overruled_scans;
      filter_->loosen_biases();
    }
    const Vector3 shift = matched_.translation() - last.translation();
    filter_->restart_at(imu_time(), matched_,
                        seconds_ > 0.01 ? Vector3(shift / seconds_) : filter_->state().velocity);
  }
  if (matches_ == kInertial.scans_before_calibration) filter_->loosen_calibration(1, sweep_);
  before_ = filter_->state().map_from_body();
  covariance_before_ = filter_->covariance_from_start(sweep_);
}

std::vector<Pose> InertialOdometry::path_after(double time, std::span<const double> delays) const {
  InertialState state = filter_.value().state();
  state.integrate_to(time + state.time_offset, imu_);
  const Pose body_from_map = state.map_from_body().inverse();
  std::vector<Pose> path;
  for (const double delay : delays) {
    state.integrate_to(time + state.time_offset + delay, imu_);
    path.push_back(body_from_map * state.map_from_body());
  }
  return path;
}

ImuMeasurement InertialOdometry::gravity() const {
  const InertialState& now = filter_.value().state();
  return {std::nullopt, -now.map_from_body().linear().transpose() * now.gravity.normalized(),
          filter_->tilt_sigma()};
}

void InertialOdometry::archive(Archive& archive) {
  archive(imu_, filter_, is_tracking_, matches_, time_, sweep_.delay, sweep_.turn_rate, matched_,
          before_, covariance_before_);
  archive.require(filter_ || !is_tracking_, "the inertial filter");
}

}  // namespace cenote
