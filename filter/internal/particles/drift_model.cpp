#include "cenote/filter/internal/particles/drift_model.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/particles/config.hpp"

namespace cenote {

KeyframeError DriftModel::add(const PosePrior& prior, const Matrix6& information,
                              const Vector3& travel, const Step& step) {
  const Matrix6 covariance = posterior_covariance(prior, information);
  // Keeps the part of an error that the scan does not correct.
  const Matrix6 uncorrected = Matrix6(estimated_mask(prior).asDiagonal()) - covariance * information;
  const Matrix6 open = uncorrected * covariance * uncorrected.transpose();
  const Eigen::Matrix3d uncorrected_shift = uncorrected.topLeftCorner<3, 3>();

  const Vector3 unmeasured = uncorrected_shift * travel;
  unmeasured_ = uncorrected_shift * unmeasured_ *
                std::exp(-unmeasured.norm() / tune("LASTS", kDrift.scale_error_lasts));
  // A scale error is undone by going back, but only if it has not changed meanwhile.
  const double growth = unmeasured.norm() * (2 * unmeasured_.norm() + unmeasured.norm());
  unmeasured_ += unmeasured.dot(unmeasured_) < 0 ? -unmeasured : unmeasured;
  Matrix6 from_biases = Matrix6::Zero();
  from_biases.topLeftCorner<3, 3>() =
      square(tune("SB", 1) * step.scale_sigma) * growth * unmeasured.normalized() * unmeasured.normalized().transpose();
  from_biases(5, 5) = square(step.heading_sigma * uncorrected(5, 5)) * growth;

  const double share = step.covariance ? tune("IS", kDrift.inertial_share) : tune("SH", kDrift.matched_share);
  const Matrix6 lasting = square(share) * (covariance - open) + from_biases +
                          square(step.covariance ? tune("IO", 1) : tune("OS", kDrift.open_share)) * open;
  open_variance_ = open_variance_ * std::min(uncorrected_shift.squaredNorm(), 1.0) +
                   (open + from_biases).topLeftCorner<3, 3>().trace();
  return {covariance + from_biases, square_root_of(lasting)};
}

void DriftModel::archive(Archive& archive) { archive(unmeasured_, open_variance_); }

}  // namespace cenote
