#pragma once

#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

/// What a few hits add to a prior, and how likely they are.
struct SparseMatch {
  Vector6 change = Vector6::Zero();  ///< from the prior's pose
  Matrix6 spread = Matrix6::Zero();  ///< a root of the result's covariance
  /// For each hit, at the result. None where the map has nothing near it.
  std::vector<std::optional<double>> log_likelihoods;
  /// Added to those, it gives the likelihood of the scan over all the poses that the prior allows.
  double log_prior = 0;

  Matrix6 covariance() const { return spread * spread.transpose(); }
};

/// Pairs each hit with the map once, at the prior's pose, which must have a covariance. The map may
/// be as sparse as the scan, so its planes are fitted over wide windows.
SparseMatch match_sparse(const Octree& map, const MatchPoints& scan, const PosePrior& prior);

}  // namespace cenote
