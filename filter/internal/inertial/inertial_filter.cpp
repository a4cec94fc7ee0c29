#include "cenote/filter/internal/inertial/inertial_filter.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/inertial/config.hpp"

namespace cenote {
namespace {

const Eigen::Matrix3d kIdentity = Eigen::Matrix3d::Identity();

}  // namespace

InertialFilter::InertialFilter(const InertialState& state, double tilt_sigma,
                               const SweepMean& sweep)
    : state_(state) {
  covariance_.block<3, 3>(kVelocity, kVelocity) = square(kInertial.velocity) * kIdentity;
  covariance_.block<3, 3>(kGravity, kGravity) = square(tilt_sigma) * kIdentity;
  loosen_biases();
  covariance_(kOdometryScale, kOdometryScale) = square(kInertial.odometry_scale);
  loosen_calibration(kInertial.first_calibration_share, sweep);
}

void InertialFilter::loosen_biases() {
  for (const auto& [index, sigma] : {std::pair(kGyroBias, kInertial.gyro_bias),
                                     {kAccelerometerBias, kInertial.accelerometer_bias}}) {
    auto variances = covariance_.diagonal().segment<3>(index);
    variances = variances.cwiseMax(square(sigma));
  }
}

// The body stays where it was matched, so the IMU's own pose and axes take up the new errors.
void InertialFilter::loosen_calibration(double share, const SweepMean& sweep) {
  Matrix errors = Matrix::Zero(kSize, kOdometryScale - kTimeOffset);
  errors.middleRows(kTimeOffset, errors.cols()).diagonal() << kInertial.time_offset,
      Vector3::Constant(kInertial.mount_turn), Vector3::Constant(kInertial.mount_shift);
  errors.middleRows<3>(kGravity) = -state_.map_from_imu.linear() * errors.middleRows<3>(kMountTurn);
  errors = share * keeping_pose(sweep) * errors;
  covariance_ += errors * errors.transpose();
}

void InertialFilter::predict(double time, const ImuHistory& imu) {
  for (const ImuInterval& interval : imu.between(state_.time, time)) {
    propagate_covariance(interval);
    state_.integrate(interval);
  }
  state_.time = time;
}

void InertialFilter::propagate_covariance(const ImuInterval& interval) {
  const double seconds = interval.seconds;
  const Eigen::Matrix3d rotation = state_.map_from_imu.linear();
  const Eigen::Matrix3d push =
      cross_matrix(rotation * (interval.acceleration - state_.accelerometer_bias));
  const Eigen::Matrix3d fall = cross_matrix(state_.gravity);
  // The transition is sparse, so it is applied to the rows, and then to the columns as rows.
  for (int side = 0; side < 2; ++side) {
    const auto rows = [&](Index index) { return covariance_.block<3, kSize>(index, 0); };
    const Eigen::Matrix<double, 3, kSize> speeding =
        -seconds * (push.lazyProduct(rows(kOrientation)) + fall.lazyProduct(rows(kGravity)) +
                    rotation.lazyProduct(rows(kAccelerometerBias)));
    rows(kPosition) += seconds * (rows(kVelocity) + speeding / 2);
    rows(kVelocity) += speeding;
    rows(kOrientation) -= seconds * rotation.lazyProduct(rows(kGyroBias));
    covariance_.transposeInPlace();
  }
  const auto walk = [&](double sigma) { return square(sigma) * std::abs(seconds); };
  for (const auto& [index, variance] :
       {std::pair(kOrientation, interval.turn_variance),
        {kVelocity, interval.velocity_variance},
        {kPosition, interval.velocity_variance * square(seconds) / 3},
        {kGravity, walk(kInertial.tilt_walk)},
        {kGyroBias, walk(kInertial.gyro_bias_walk)},
        {kAccelerometerBias, walk(kInertial.accelerometer_bias_walk)}})
    covariance_.block<3, 3>(index, index) += variance * kIdentity;
  covariance_(kOdometryScale, kOdometryScale) += walk(kInertial.odometry_scale_walk);
}

// A de-skewed scan is out of place by the error of the body's pose in the middle of its sweep.
InertialFilter::Matrix InertialFilter::pose_jacobian(const SweepMean& sweep) const {
  const Eigen::Matrix3d rotation = state_.map_from_imu.linear();
  const Vector3 arm = rotation * state_.imu_from_body.translation();
  Matrix jacobian = Matrix::Zero(6, kSize);
  jacobian.leftCols<6>().setIdentity();
  jacobian.block<3, 3>(0, kOrientation) = -cross_matrix(arm);
  jacobian.block<3, 3>(0, kVelocity) = sweep.delay * kIdentity;
  jacobian.block<3, 3>(3, kGyroBias) = -sweep.delay * rotation;
  jacobian.block<3, 1>(0, kTimeOffset) = state_.velocity + sweep.turn_rate.cross(arm);
  jacobian.block<3, 1>(3, kTimeOffset) = sweep.turn_rate;
  jacobian.block<3, 3>(0, kMountShift) = rotation;
  jacobian.block<3, 3>(3, kMountTurn) = rotation;
  return jacobian;
}

Matrix6 InertialFilter::covariance_from_map(const SweepMean& sweep) const {
  const Matrix jacobian = pose_jacobian(sweep);
  const Matrix6 least = shift_and_turn(1e-10, 1e-12).asDiagonal();  // keeps it invertible
  return jacobian * covariance_ * jacobian.transpose() + least;
}

Matrix6 InertialFilter::covariance_from_start(const SweepMean& sweep) const {
  Matrix jacobian = pose_jacobian(sweep);
  jacobian.block<3, 3>(0, kMapDrift) = kIdentity;
  return jacobian * covariance_ * jacobian.transpose();
}

double InertialFilter::tilt_sigma() const {
  const Eigen::Matrix3d across = cross_matrix(state_.gravity.normalized());
  Matrix jacobian = across * pose_jacobian({}).bottomRows(3);
  jacobian.middleCols<3>(kGravity) = -across;
  return std::sqrt((jacobian * covariance_ * jacobian.transpose()).trace() / 2);
}

void InertialFilter::transform_errors(const Matrix& transform) {
  covariance_ = transform * covariance_ * transform.transpose();
}

// Changes the IMU's pose errors so that the body's are zero.
InertialFilter::Matrix InertialFilter::keeping_pose(const SweepMean& sweep) const {
  const Matrix jacobian = pose_jacobian(sweep);
  Matrix transform = Matrix::Identity(kSize, kSize);
  for (const Index part : {kOrientation, kPosition})
    transform.middleRows<3>(part) -= Matrix(jacobian.middleRows<3>(part) * transform);
  return transform;
}

// The scan depends on the state only through the pose. So iterating on the pose, and then carrying
// its change over to the rest, is the iterated Kalman update.
void InertialFilter::update_by_scan(const Vector6& change, const Matrix6& information,
                                    const SweepMean& sweep) {
  const Matrix6 prior = inverse_of(covariance_from_map(sweep));
  update(pose_jacobian(sweep), prior * change,
         prior * inverse_of(prior + information) * information);
}

// Only its shift and its turn about z count, since wheels know no more.
void InertialFilter::update_by_odometry(const Pose& step, const Pose& before, double seconds,
                                        const Vector6& sigma) {
  const Pose expected = before.inverse() * state_.map_from_body();
  const Eigen::Matrix3d to_body = before.linear().transpose();
  const Vector3 up = -to_body * state_.gravity.normalized();
  const bool is_planar = step(2, 2) > 1 - 1e-12;
  Vector6 residual = difference(step, expected);
  residual.head<3>() = step.translation() - state_.odometry_scale * expected.translation();
  const Vector3 axis = is_planar ? Vector3::UnitZ() : up;
  residual.tail<3>() = Vector3(0, 0, axis.dot(residual.tail<3>()));

  Matrix jacobian = Matrix::Zero(6, kSize);
  jacobian.block<3, 3>(0, kVelocity) = seconds * to_body;
  jacobian.block<3, 3>(0, kOrientation) = cross_matrix(expected.translation()) * to_body;
  jacobian.block<3, 3>(0, kMountTurn) = cross_matrix(expected.translation());
  jacobian.block<3, 3>(0, kMountShift) = expected.linear() - kIdentity;
  jacobian.block<3, 1>(0, kOdometryScale) = expected.translation();
  jacobian.block<1, 3>(5, kGyroBias) = -seconds * axis.transpose();
  Matrix6 spread = jacobian * covariance_ * jacobian.transpose();
  spread.diagonal() += sigma.cwiseAbs2();
  Matrix6 inverse = inverse_of(spread);
  inverse /= square(std::max(residual.dot(inverse * residual) / kInertial.slip_chi_square, 1.0));
  update(jacobian, inverse * residual, inverse);
}

// The map's drift is never corrected, so its covariance stays, as in Schmidt's filter.
void InertialFilter::update(const Matrix& jacobian, const Vector6& weighted_residual,
                            const Matrix6& inverse_spread) {
  const Matrix shared = covariance_ * jacobian.transpose();
  const Eigen::Matrix3d drift = covariance_.block<3, 3>(kMapDrift, kMapDrift);
  covariance_ -= shared * Matrix(inverse_spread) * shared.transpose();
  covariance_.block<3, 3>(kMapDrift, kMapDrift) = drift;
  covariance_ = (covariance_ + covariance_.transpose()).eval() / 2;

  const Eigen::VectorXd change = shared * weighted_residual;
  state_.map_from_imu = perturbed(state_.map_from_imu, change.head<6>());
  state_.velocity += change.segment<3>(kVelocity);
  state_.gravity = rotation_by(change.segment<3>(kGravity)) * state_.gravity;
  state_.gyro_bias += change.segment<3>(kGyroBias);
  state_.accelerometer_bias += change.segment<3>(kAccelerometerBias);
  state_.time_offset += change[kTimeOffset];
  state_.imu_from_body = perturbed(
      state_.imu_from_body,
      (Vector6() << change.segment<3>(kMountShift), change.segment<3>(kMountTurn)).finished());
  state_.odometry_scale += change[kOdometryScale];
}

// Otherwise the first thing seen after a smooth tunnel would be taken for a fix on the start.
void InertialFilter::limit_error_from_map(double sigma, const SweepMean& sweep) {
  Matrix6 of_position = Matrix6::Zero();
  of_position.topLeftCorner<3, 3>() = covariance_from_map(sweep).topLeftCorner<3, 3>();
  if (of_position.trace() < square(sigma)) return;
  const auto [variances, axes] = eigensystem_of(of_position);
  const Vector6 excess = 1 - sigma / variances.cwiseMax(square(sigma)).array().sqrt();
  const Matrix moved =
      Matrix((axes * excess.asDiagonal() * axes.transpose()).topRows<3>()) * pose_jacobian(sweep);
  Matrix transform = Matrix::Identity(kSize, kSize);
  transform.middleRows<3>(kPosition) -= moved;
  transform.middleRows<3>(kMapDrift) += moved;
  transform_errors(transform);
}

void InertialFilter::restart_at(double time, const Pose& map_from_body, const Vector3& velocity) {
  state_.time = time;
  state_.map_from_imu = perturbed(map_from_body * state_.imu_from_body.inverse(), Vector6::Zero());
  state_.velocity = velocity;
  covariance_.middleRows<3>(kVelocity).setZero();
  covariance_.middleCols<3>(kVelocity).setZero();
  transform_errors(keeping_pose({}));
  covariance_.block<3, 3>(kVelocity, kVelocity) = square(kInertial.recovered_velocity) * kIdentity;
  covariance_.block<3, 3>(kGravity, kGravity) += square(kInertial.steady_tilt) * kIdentity;
}

void InertialFilter::archive(Archive& archive) {
  archive(state_);
  archive.bytes(covariance_.data(), sizeof(double) * covariance_.size());
}

}  // namespace cenote
