#include "cenote/filter/internal/readings/robot_motion.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/readings/config.hpp"

namespace cenote {

namespace {

// More noise in the motion lets the readings pull the filter back.
bool is_lost(const GraphFilter& filter) {
  return filter.misfit_share() > kReadingFilter.lost_share;
}

// While the heading is unsure, a filter's linear model misplaces part of the acceleration.
Preintegration loosened(Preintegration measured, const Matrix6& covariance, bool is_lost,
                        double gyro_scale, double accelerometer_scale) {
  const double yaw_sigma = std::sqrt(covariance(5, 5));
  const double tilt_sigma = std::sqrt(covariance(3, 3) + covariance(4, 4));
  const double own = std::sqrt(std::abs((measured.velocity / measured.seconds).squaredNorm() -
                                        square(Preintegration::kGravity)));
  const double error = yaw_sigma * (Preintegration::kGravity * tilt_sigma + own * yaw_sigma / 2) +
                       (is_lost ? kImuMotion.lost_speed : 0);
  measured.velocity_variance += square(error / accelerometer_scale) * measured.seconds;
  if (is_lost)
    measured.turn_variance += square(kImuMotion.lost_turn / gyro_scale) * measured.seconds;
  return measured;
}

}  // namespace

Vector6 odometry_sigma(const Pose& motion, double seconds) {
  const double distance = motion.translation().norm();
  const double shift_variance = square(kWheelNoise.shift_per_metre) * distance +
                                square(kWheelNoise.shift_per_second) * seconds;
  const double turn_variance = square(kWheelNoise.turn_per_metre) * distance +
                               square(kWheelNoise.turn_per_radian) * angle_of(motion) +
                               square(kWheelNoise.turn_per_second) * seconds;
  return shift_and_turn(std::sqrt(shift_variance), std::sqrt(turn_variance));
}

RobotMotion::RobotMotion(const Start& start, const Frame& first, FilteredGraph& estimate)
    : node_(estimate.graph.add_node(start.world_from_body)),
      node_before_(node_),
      time_(first.time),
      odometry_(first.odometry_from_body),
      bias_time_(first.time) {
  PoseGraph& graph = estimate.graph;
  const NoiseScale wheels{.least = kWheelNoise.least_scale};
  odometry_calibration_ = {
      graph.add_zero_variable({kWheelNoise.scale, kWheelNoise.turn_scale,
                               kWheelNoise.drift_per_metre, kWheelNoise.drift_per_second,
                               kWheelNoise.mount, kWheelNoise.lag}),
      graph.add_noise(wheels), graph.add_noise(wheels), graph.add_noise(wheels)};
  const NoiseScale imu{.scale = kImuMotion.first_scale, .least = kImuMotion.least_scale};
  imu_calibration_ = {
      graph.add_variable(Vector6::Zero(),
                         shift_and_turn(kImuMotion.gyro_bias, kImuMotion.accelerometer_bias)),
      graph.add_noise(imu), graph.add_noise(imu)};
  imu_.add(first.imu, first.time);

  Vector6 sigma = shift_and_turn(start.shift_sigma, kImuMotion.first_tilt);
  sigma[5] = start.yaw_sigma;
  estimate.extend(pose_prior(node_, start.world_from_body, sigma, graph.motion));
}

void RobotMotion::advance(const Frame& frame, FilteredGraph& estimate) {
  PoseGraph& graph = estimate.graph;
  seconds_ = frame.time - time_;
  imu_.add(frame.imu, frame.time);
  const std::optional<OdometryStep> step = odometry_step_to(frame);
  const std::optional<Preintegration> measured = integrated(imu_, frame.time, graph);
  const Pose motion = measured ? Pose(measured->turn) : step ? step->motion : Pose::Identity();
  node_before_ = std::exchange(
      node_, graph.add_node(perturbed(graph.world_from_node[node_] * motion, Vector6::Zero())));
  time_ = frame.time;

  if (measured || !step) advance_velocity(frame, measured, estimate);
  if (!step) return;
  has_used_odometry_ = true;
  Factor factor = odometry_factor(node_before_, node_, *step, odometry_calibration_, graph.motion);
  if (measured) {
    factor.is_doubtful = true;  // Wheels may slip.
    return estimate.update({std::move(factor)});
  }
  Factor looser = factor;
  if (is_lost(estimate.filter)) looser.weight /= square(kWheelNoise.lost_scale);
  estimate.extend(looser, std::move(factor));
  if (velocity_) estimate.filter.forget_variable(*std::exchange(velocity_, std::nullopt));
}

std::optional<OdometryStep> RobotMotion::odometry_step_to(const Frame& frame) {
  const std::optional<Pose> before = std::exchange(odometry_, frame.odometry_from_body);
  if (!before || !odometry_ || frame.velocity_is_lost) return std::nullopt;
  const Pose motion = before->inverse() * *odometry_;
  const Vector6 rate = difference(motion, Pose::Identity()) / seconds_;
  return OdometryStep{motion, seconds_, rate - std::exchange(odometry_rate_, rate),
                      odometry_sigma(motion, seconds_)};
}

std::optional<Preintegration> RobotMotion::integrated(const ImuHistory& imu, double until,
                                                      const PoseGraph& graph) const {
  if (graph.motion != Motion::free || until <= time_ || !imu.covers(time_, until))
    return std::nullopt;
  Preintegration sum{.bias = imu_bias(graph)};
  for (const ImuInterval& each : imu.between(time_, until)) {
    sum.integrate(each.turn_rate, each.acceleration, each.seconds);
    sum.turn_variance += each.turn_variance;
    sum.velocity_variance += each.velocity_variance;
  }
  return sum;
}

void RobotMotion::advance_velocity(const Frame& frame,
                                   const std::optional<Preintegration>& measured,
                                   FilteredGraph& estimate) {
  PoseGraph& graph = estimate.graph;
  if (!velocity_)
    velocity_ = graph.add_variable(Vector3::Zero(), Vector3::Constant(kImuMotion.first_speed));
  const MovingNode from{node_before_, *velocity_};
  velocity_ = graph.add_variable(Variable::Value(graph.variables[from.velocity].value));
  const MovingNode to{node_, *velocity_};
  if (measured) {
    const Preintegration looser =
        loosened(*measured, estimate.filter.node_covariance(from.node, graph.motion),
                 is_lost(estimate.filter), graph.noises[imu_calibration_.gyro_noise].scale,
                 graph.noises[imu_calibration_.accelerometer_noise].scale);
    estimate.extend(imu_factor(from, to, looser, frame.imu_position, imu_calibration_),
                    imu_factor(from, to, *measured, frame.imu_position, imu_calibration_));
  } else {
    estimate.extend(constant_velocity_factor(from, to, seconds_, kImuMotion.unmeasured_speed,
                                             kImuMotion.unmeasured_turn, graph.motion));
  }
  estimate.filter.forget_variable(from.velocity);
  if (!measured) return;
  if (is_imu_at_rest(frame, graph)) rest(estimate);
  if (time_ - bias_time_ >= kImuMotion.bias_seconds) renew_bias(estimate);
}

void RobotMotion::renew_bias(FilteredGraph& estimate) {
  const size_t earlier =
      std::exchange(imu_calibration_.bias, estimate.graph.add_variable(imu_bias(estimate.graph)));
  const double seconds = time_ - std::exchange(bias_time_, time_);
  estimate.extend(change_factor(
      earlier, imu_calibration_.bias,
      std::sqrt(seconds) *
          shift_and_turn(kImuMotion.gyro_bias_walk, kImuMotion.accelerometer_bias_walk)));
  estimate.filter.forget_variable(earlier);
}

bool RobotMotion::is_imu_at_rest(const Frame& frame, const PoseGraph& graph) {
  const std::vector<ImuInterval> intervals = imu_.between(frame.time - seconds_, frame.time);
  const Vector3 gyro_bias = imu_bias(graph).head<3>();
  const bool is_still = std::ranges::all_of(intervals, [&](const ImuInterval& each) {
    return (each.acceleration - intervals.front().acceleration).norm() <
               2 * kImuMotion.resting_spread &&
           (each.turn_rate - gyro_bias).norm() < kImuMotion.resting_rate;
  });
  resting_seconds_ = is_still ? resting_seconds_ + seconds_ : 0;
  return resting_seconds_ >= kImuMotion.resting_seconds;
}

void RobotMotion::rest(FilteredGraph& estimate) const {
  if (!velocity_) return;
  Factor factor =
      change_factor(std::nullopt, *velocity_, Vector3::Constant(kImuMotion.resting_speed));
  factor.is_doubtful = true;
  estimate.update({std::move(factor)});
}

BodyAt RobotMotion::at(double time) const {
  constexpr double kFarthest = 2;  // steps by which it may extrapolate
  const double early = seconds_ > 0 ? (time_ - time) / seconds_ : 0;
  return {{node_before_, node_}, 1 - std::clamp(early, -kFarthest, 1 + kFarthest)};
}

Pose RobotMotion::predicted(const Frame& frame, const PoseGraph& graph) const {
  const Pose& latest = graph.world_from_node[node_];
  if (odometry_ && frame.odometry_from_body)
    return latest * odometry_->inverse() * *frame.odometry_from_body;
  if (!velocity_) return latest;
  const double seconds = frame.time - time_;
  Pose found = latest * Eigen::Translation3d(frame.imu_position);
  found.translation() += seconds * Vector3(graph.variables[*velocity_].value);
  ImuHistory imu = imu_;
  imu.add(frame.imu, frame.time);
  if (const std::optional<Preintegration> measured = integrated(imu, frame.time, graph)) {
    found.translation() += latest.linear() * measured->shift -
                           Preintegration::kGravity * square(seconds) / 2 * Vector3::UnitZ();
    found.linear() = latest.linear() * measured->turn;
  }
  return found * Eigen::Translation3d(-frame.imu_position);
}

Vector6 RobotMotion::odometry_errors(const PoseGraph& graph) const {
  return graph.variables[odometry_calibration_.errors].value;
}

Vector6 RobotMotion::imu_bias(const PoseGraph& graph) const {
  return graph.variables[imu_calibration_.bias].value;
}

void RobotMotion::archive(Archive& archive, const PoseGraph& graph) {
  auto& [errors, along, across, turn] = odometry_calibration_;
  auto& [bias, gyro, accelerometer] = imu_calibration_;
  archive(node_, node_before_, time_, seconds_, velocity_, odometry_, odometry_rate_, errors, along,
          across, turn, has_used_odometry_, imu_, bias, gyro, accelerometer, bias_time_,
          resting_seconds_);
  archive.require(std::max(node_, node_before_) < graph.world_from_node.size() &&
                      (!velocity_ || graph.has_variable(*velocity_, 3)) &&
                      graph.has_variable(errors, 6) && graph.has_variable(bias, 6) &&
                      std::max({along, across, turn, gyro, accelerometer}) < graph.noises.size(),
                  "a robot's motion");
}

}  // namespace cenote
