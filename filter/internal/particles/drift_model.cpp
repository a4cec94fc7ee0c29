#include "cenote/filter/internal/particles/drift_model.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/linear_algebra.hpp"

namespace cenote {

KeyframeError DriftModel::add(const PosePrior& prior, const Matrix6& information,
                              const Vector3& travel, const Step& step, const DriftShares& shares) {
  const Matrix6 covariance = posterior_covariance(prior, information);
  // Keeps the part of an error that the scan does not correct.
  const Matrix6 uncorrected =
      Matrix6(estimated_mask(prior).asDiagonal()) - covariance * information;
  const Matrix6 open = uncorrected * covariance * uncorrected.transpose();
  const Eigen::Matrix3d uncorrected_shift = uncorrected.topLeftCorner<3, 3>();

  const Vector3 unmeasured = uncorrected_shift * travel;
  unmeasured_ =
      uncorrected_shift * unmeasured_ * std::exp(-unmeasured.norm() / kDrift.scale_error_lasts);
  // A scale error is undone by going back, but only if it has not changed meanwhile.
  const double growth = unmeasured.norm() * (2 * unmeasured_.norm() + unmeasured.norm());
  unmeasured_ += unmeasured.dot(unmeasured_) < 0 ? -unmeasured : unmeasured;
  Matrix6 from_biases = Matrix6::Zero();
  from_biases.topLeftCorner<3, 3>() = square(shares.scale_error * step.scale_sigma) * growth *
                                      unmeasured.normalized() * unmeasured.normalized().transpose();
  from_biases(5, 5) = square(shares.scale_error * step.heading_sigma * uncorrected(5, 5)) * growth;

  const Matrix6 lasting =
      square(shares.matched) * (covariance - open) + square(shares.open) * open + from_biases;
  open_variance_ = open_variance_ * std::min(uncorrected_shift.squaredNorm(), 1.0) +
                   (open + from_biases).topLeftCorner<3, 3>().trace();
  return {covariance + from_biases, square_root_of(lasting)};
}

void DriftModel::archive(Archive& archive) { archive(unmeasured_, open_variance_); }

}  // namespace cenote
