#pragma once

#include "cenote/match/internal/range_image.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

/// One scan, for others to be laid on.
class ScanTarget {
 public:
  /// The points are in the sensor's frame if it `is_from_origin`, and else about their own middle.
  explicit ScanTarget(const Points& hits, bool is_from_origin = true);

  double resolution() const { return map_.resolution(); }
  MatchPoints points_of(const Points& hits) const;
  /// The share of the points that lie on its surfaces, over the share of its own that do. Points in
  /// space that it saw to be empty count against that, since a wrong pose may overlap it more.
  double fit_of(const MatchPoints& points, const Alignment& alignment) const;
  double fit_at(const MatchPoints& points, const Pose& pose) const;
  Alignment aligned(const MatchPoints& points, const Pose& start) const;
  /// At those of the points that lie on a plane.
  std::vector<Vector3> normals_at(const Points& points) const;

 private:
  Alignment scored(const MatchPoints& points, const Pose& pose) const;

  Octree map_;
  std::optional<RangeImage> beams_;
  bool is_flat_;
  double own_share_;
};

/// Whether the points all lie ahead along z, in a view as narrow as a camera's.
bool is_in_optical_axes(const Points& hits);

double median_range(const Points& points, const Vector3& origin = Vector3::Zero());

}  // namespace cenote
