#pragma once

#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {

/// What is believed about the pose before matching.
struct PosePrior {
  Pose pose = Pose::Identity();
  Vector6 sigma = Vector6::Ones();  ///< zero for a coordinate that must not change
  /// If the errors are correlated. `sigma` is then the root of its diagonal.
  std::optional<Matrix6> covariance = std::nullopt;

  static PosePrior with_covariance(const Pose& pose, const Matrix6& covariance) {
    return {pose, covariance.diagonal().cwiseSqrt(), covariance};
  }
};

/// One for each coordinate that may change, and zero for the others.
inline Vector6 estimated_mask(const PosePrior& prior) {
  return (prior.sigma.array() > 0).cast<double>();
}

/// Points to match, in the frame whose pose is wanted.
struct MatchPoints {
  Points points;
  std::optional<Vector3> viewpoint = std::nullopt;  ///< if they were all seen from one place

  MatchPoints at_most(size_t count) const;
};

/// One stage of matching: pair points with planes, solve, and repeat until the pose settles.
struct MatchStage {
  int narrowest_window = 2;  ///< cells; see `PlaneSearch`
  double tolerance = 0;      ///< voxels; residuals of this size are not yet taken for outliers
  int most_rounds = 1;
};

/// Pulls in a scan that is several voxels off.
constexpr MatchStage kCoarseStage{4, 2, 6};
constexpr MatchStage kFineStage{2, 0, 4};
constexpr MatchStage kBriefStage{2, 0, 1};

struct Alignment {
  Pose map_from_scan = Pose::Identity();
  /// What the scan alone says about the pose. It is zero along unconstrained directions.
  Matrix6 information = Matrix6::Zero();
  /// Unit directions that the geometry leaves open, such as along a corridor.
  std::vector<Vector6> unconstrained;
  double paired_share = 0;  ///< of the points, those with a flat surface nearby
  double inlier_share = 0;  ///< of the points, those that lie on that surface
  double mean_cost = 0;     ///< robust squared residual of a paired point, in sigmas
  /// From 0 to 1. A scene only a few voxels across is finer than the map can describe, so the scan
  /// counts for less, as when a camera faces a wall from close by.
  double trust = 0;
  bool converged = false;

  bool is_trusted() const { return trust > 0.5; }
};

/// Weighted point-to-plane matching against a map's surface data, starting from `start`.
/// Directions that the geometry does not constrain follow the prior.
Alignment align(const Octree& map, const MatchPoints& scan, const Pose& start,
                const PosePrior& prior, const MatchStage& stage);

/// The fine stage, from the prior's pose or from what the coarse stage makes of it. A scan that
/// fits far better there may overrule the prior.
Alignment align_from_afar(const Octree& map, const MatchPoints& scan, const PosePrior& prior);

/// For a camera with no odometry, whose hand may turn it any way from where it was `before`.
Alignment align_by_trials(const Octree& map, const MatchPoints& scan, const PosePrior& prior,
                          const Pose& before);

/// The covariance of a pose given both a prior and a scan. It is zero for fixed coordinates.
Matrix6 posterior_covariance(const PosePrior& prior, const Matrix6& information);

/// Whether the points were seen through a view as narrow as a camera's, which fits many places.
bool is_narrow(const MatchPoints& scan);

/// Whether the points lie in one plane of constant z, as those of a 2D laser do.
bool is_flat(std::span<const Point> points);

}  // namespace cenote
