#pragma once

#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

/// One scan, for others to be laid on.
class ScanTarget {
 public:
  /// The points are in the sensor's frame, or at least about their own middle.
  explicit ScanTarget(const Points& hits);

  double resolution() const { return map_.resolution(); }
  MatchPoints points_of(const Points& hits) const;
  /// The share of the points that lie on its surfaces, over the share of its own that do.
  double fit_of(const Alignment& alignment) const { return alignment.inlier_share / own_share_; }
  double fit_at(const MatchPoints& points, const Pose& pose) const;
  Alignment aligned(const MatchPoints& points, const Pose& start) const;

 private:
  Alignment scored(const MatchPoints& points, const Pose& pose) const;

  Octree map_;
  bool is_flat_;
  double own_share_;
};

double median_range(const Points& points, const Vector3& origin = Vector3::Zero());

}  // namespace cenote
