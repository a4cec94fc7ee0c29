#include "cenote/filter/internal/odometry/fix_filter.hpp"
#include "cenote/filter/internal/odometry/config.hpp"

namespace cenote {

std::optional<FixCorrection> FixFilter::follow(const Pose& before, const Step& step,
                                               const std::optional<PositionFix>& fix) {
  const Vector3 shift = before.linear() * step.motion.translation();
  Eigen::Matrix3d transition = Eigen::Matrix3d::Identity();
  transition.col(2) << -shift.y(), shift.x(), 1;
  const Vector3 bias(config_.translation_noise, config_.translation_noise, config_.heading_noise);
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal() += Vector3(step.sigma[0], step.sigma[1], step.sigma[5]).cwiseAbs2() +
                            bias.cwiseAbs2() * shift.norm() * kDeadReckoning.bias_lasts;
  if (!fix) return std::nullopt;

  const Eigen::Vector2d miss = fix->position - (before.translation() + shift).head<2>();
  Eigen::Matrix2d spread =
      covariance_.topLeftCorner<2, 2>() + square(fix->sigma) * Eigen::Matrix2d::Identity();
  spread *= std::max(miss.dot(spread.inverse() * miss) / kDeadReckoning.outlier_chi_square, 1.0);
  const Eigen::Matrix<double, 3, 2> gain = covariance_.leftCols<2>() * spread.inverse();
  const Vector3 change = gain * miss;
  covariance_ -= gain * spread * gain.transpose();
  return FixCorrection{*fix, (Vector6() << change.x(), change.y(), 0, 0, 0, change.z()).finished()};
}

}  // namespace cenote
