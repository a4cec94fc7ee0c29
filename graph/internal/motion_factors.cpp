#include "cenote/graph/internal/motion_factors.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {
namespace {

Residual along(const std::vector<int>& axes, const Vector6& whole) {
  Residual rows(axes.size());
  for (int row = 0; row < rows.size(); ++row) rows[row] = whole[axes[row]];
  return rows;
}

// The rotation vector of a turn, which is quick to find and exact enough for small ones.
Vector3 small_turn_of(const Eigen::Matrix3d& rotation) {
  const Eigen::Quaterniond turn(rotation);
  return std::copysign(2, turn.w()) * turn.vec();
}

// White noise in the acceleration moves the shift by half of what it does to the velocity. What is
// left of the shift's error is independent of that.
Vector6 in_sigmas(const Vector3& velocity_error, const Vector3& shift_error, double velocity_sigma,
                  double seconds) {
  Vector6 found;
  found << velocity_error, (shift_error / seconds - velocity_error / 2) * std::sqrt(12);
  return found / velocity_sigma;
}

}  // namespace

Factor odometry_factor(size_t from, size_t to, const OdometryStep& step,
                       const OdometryCalibrationVariables& calibration, Motion motion) {
  const std::vector<int> axes = estimated_axes(motion);
  Factor factor{{from, to}, {calibration.errors}};
  for (const int axis : axes)
    factor.noises.push_back(axis == 0  ? calibration.along_noise
                            : axis < 3 ? calibration.across_noise
                                       : calibration.turn_noise);
  factor.residual = [=, turn = yaw_of(step.motion)](const FactorValues& values) {
    const Variable::Value& errors = values.variable(calibration.errors);
    const Vector6 lagging = errors[5] * step.change_of_rate;
    const Vector3 shift = step.motion.translation() - lagging.head<3>();
    const double extra_turn =
        errors[1] * turn + errors[2] * shift.x() + errors[3] * step.seconds - lagging[5];
    const Pose& before = values.pose(from);
    const Pose& after = values.pose(to);
    Vector6 error;
    // In the odometry's own metres, or a smaller world would seem to fit better.
    error << (1 + errors[0]) * before.linear().transpose() *
                     (after.translation() - before.translation()) -
                 shift - (errors[4] + extra_turn / 2) * Vector3::UnitZ().cross(shift),
        small_turn_of(after.linear() * (before.linear() * step.motion.linear()).transpose());
    error[5] -= extra_turn;
    return along(axes, error.cwiseQuotient(step.sigma));
  };
  return factor;
}

void Preintegration::integrate(const Vector3& turn_rate, const Vector3& acceleration,
                               double duration) {
  const Eigen::Matrix3d half = rotation_by((turn_rate - bias.head<3>()) * duration / 2);
  const Eigen::Matrix3d middle = turn * half;
  const Vector3 gain = middle * (acceleration - bias.tail<3>()) * duration;
  Eigen::Matrix<double, 3, 6> gain_by_bias = -cross_matrix(gain) * by_bias.topRows<3>();
  gain_by_bias.rightCols<3>() = -middle * duration;
  by_bias.bottomRows<3>() += (by_bias.middleRows<3>(3) + gain_by_bias / 2) * duration;
  by_bias.middleRows<3>(3) += gain_by_bias;
  by_bias.topLeftCorner<3, 3>() -= middle * duration;
  shift += (velocity + gain / 2) * duration;
  velocity += gain;
  turn = middle * half;
  seconds += duration;
}

Factor imu_factor(const MovingNode& from, const MovingNode& to, const Preintegration& measured,
                  const Vector3& imu_position, const ImuCalibrationVariables& calibration) {
  Factor factor{{from.node, to.node}, {from.velocity, to.velocity, calibration.bias}};
  factor.noises.assign(3, calibration.gyro_noise);
  factor.noises.resize(9, calibration.accelerometer_noise);
  factor.residual = [=](const FactorValues& values) {
    const Pose& before = values.pose(from.node);
    const Pose& after = values.pose(to.node);
    const Eigen::Matrix3d body_from_world = before.linear().transpose();
    const Vector3 velocity = values.variable(from.velocity);
    const double seconds = measured.seconds;
    const Vector3 fall = -Preintegration::kGravity * seconds * Vector3::UnitZ();
    const Eigen::Matrix<double, 9, 1> correction =
        measured.by_bias * (Vector6(values.variable(calibration.bias)) - measured.bias);

    const Vector3 turn =
        small_turn_of(body_from_world * after.linear() * measured.turn.transpose());
    const Vector3 gain = Vector3(values.variable(to.velocity)) - velocity - fall;
    const Vector3 shift =
        after * imu_position - before * imu_position - (velocity + fall / 2) * seconds;
    Eigen::Matrix<double, 9, 1> rows;
    rows << (turn - correction.head<3>()) / std::sqrt(measured.turn_variance),
        in_sigmas(body_from_world * gain - measured.velocity - correction.segment<3>(3),
                  body_from_world * shift - measured.shift - correction.tail<3>(),
                  std::sqrt(measured.velocity_variance), seconds);
    return Residual(rows);
  };
  return factor;
}

Factor constant_velocity_factor(const MovingNode& from, const MovingNode& to, double seconds,
                                double velocity_sigma, double turn_sigma, Motion motion) {
  return {{from.node, to.node},
          {from.velocity, to.velocity},
          [=, axes = estimated_axes(motion)](const FactorValues& values) {
            Vector6 moved = difference(values.pose(to.node), values.pose(from.node));
            const Vector3 velocity = values.variable(from.velocity);
            const Vector6 errors = in_sigmas(Vector3(values.variable(to.velocity)) - velocity,
                                             moved.head<3>() - velocity * seconds,
                                             velocity_sigma * std::sqrt(seconds), seconds);
            moved.head<3>() = errors.tail<3>();
            moved.tail<3>() /= turn_sigma * std::sqrt(seconds);
            Residual rows = along(axes, moved);
            rows.conservativeResize(rows.size() + 3);
            rows.tail<3>() = errors.head<3>();
            return rows;
          }};
}

Factor pose_prior(size_t node, const Pose& world_from_node, const Vector6& sigma, Motion motion) {
  return {{node}, {}, [=, axes = estimated_axes(motion)](const FactorValues& values) {
            return along(axes, difference(values.pose(node), world_from_node).cwiseQuotient(sigma));
          }};
}

Factor change_factor(std::optional<size_t> earlier, size_t later, const Variable::Value& sigma) {
  Factor factor{{}, {later}, [=](const FactorValues& values) {
                  Variable::Value change = values.variable(later);
                  if (earlier) change -= values.variable(*earlier);
                  return Residual(change.cwiseQuotient(sigma));
                }};
  if (earlier) factor.involve_variable(*earlier);
  return factor;
}

}  // namespace cenote
