#include "cenote/match/internal/sparse_matcher.hpp"

#include <Eigen/Cholesky>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

constexpr int kWidestWindow = 16;            // cells
constexpr double kHitSigma = 0.2;            // voxels, beyond the plane's own thickness
constexpr double kOutlierLikelihood = 0.02;  // beside 1 for a perfect hit
constexpr int kReweightings = 4;

struct PlaneResidual {
  size_t hit;
  Vector6 jacobian;
  double value;     // m, at the prior's pose
  double variance;  // m²
};

std::vector<PlaneResidual> residuals_of(const Octree& map, const MatchPoints& scan,
                                        const PosePrior& prior) {
  PlaneSearch search{.widest = kWidestWindow, .upright = is_flat(scan.points)};
  if (scan.viewpoint) search.viewpoint = prior.pose * *scan.viewpoint;
  std::vector<PlaneResidual> residuals;
  residuals.reserve(2 * scan.points.size());
  for (size_t hit = 0; hit < scan.points.size(); ++hit) {
    const Vector3 point = prior.pose * scan.points[hit].cast<double>();
    const LocalShape shape = local_shape(map, point, search);
    for (const Plane& plane : std::span(shape.planes).first(shape.count)) {
      const Vector3 offset = point - plane.point;
      Vector6 jacobian;
      jacobian << plane.normal, (point - prior.pose.translation()).cross(plane.normal);
      residuals.push_back({hit, jacobian.cwiseProduct(estimated_mask(prior)),
                           plane.normal.dot(offset),
                           plane.variance + plane.normal_variance * offset.squaredNorm() +
                               square(kHitSigma * map.resolution())});
    }
  }
  return residuals;
}

}  // namespace

SparseMatch match_sparse(const Octree& map, const MatchPoints& scan, const PosePrior& prior) {
  const std::vector<PlaneResidual> residuals = residuals_of(map, scan, prior);
  const auto inlier_likelihood = [&](double error, double variance) {
    return std::exp(-square(error) / (2 * variance)) * kHitSigma * map.resolution() /
           std::sqrt(variance);
  };
  const Vector6 mask = estimated_mask(prior);
  const Eigen::LLT<Matrix6> prior_root(prior.covariance.value() +
                                       Matrix6((Vector6::Ones() - mask).asDiagonal()));
  const Matrix6 prior_information = prior_root.solve(Matrix6::Identity());

  SparseMatch match;
  Eigen::LLT<Matrix6> root;
  for (int round = 0; round < kReweightings; ++round) {
    Matrix6 information = prior_information;
    Vector6 gradient = Vector6::Zero();
    for (const auto& [hit, jacobian, value, variance] : residuals) {
      // At first the pose may be anywhere in the prior, which must not make a hit an outlier.
      const double of_pose = round == 0 ? jacobian.dot(*prior.covariance * jacobian) : 0;
      const double inlier =
          inlier_likelihood(value + jacobian.dot(match.change), variance + of_pose);
      const double weight = inlier / (inlier + kOutlierLikelihood) / variance;
      information.noalias() += (weight * jacobian) * jacobian.transpose();
      gradient += weight * value * jacobian;
    }
    match.change = -root.compute(information).solve(gradient);
  }
  match.spread = mask.asDiagonal() * root.matrixU().solve(Matrix6::Identity());
  match.log_prior =
      -match.change.dot(prior_information * match.change) / 2 -
      std::log(root.matrixLLT().diagonal().prod() * prior_root.matrixLLT().diagonal().prod());

  // A corner has several planes, and a hit must lie on them all.
  match.log_likelihoods.resize(scan.points.size());
  for (const auto& [hit, jacobian, value, variance] : residuals) {
    const double own = std::log(kOutlierLikelihood +
                                inlier_likelihood(value + jacobian.dot(match.change), variance));
    match.log_likelihoods[hit] = std::min(own, match.log_likelihoods[hit].value_or(own));
  }
  return match;
}

}  // namespace cenote
