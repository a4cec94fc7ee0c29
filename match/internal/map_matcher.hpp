#pragma once

#include <string>

#include <functional>
#include "cenote/match/internal/correlative_search.hpp"
#include "cenote/match/internal/overlap.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

struct MapMatch {
  /// `map_from_scan` is `target_from_source`. Turns are about the source's origin.
  Alignment alignment;
  Overlap overlap;      ///< of the source with the target; conflict is the mean of both ways
  std::string refusal;  ///< why the match must not be used; empty if it is accepted

  bool is_accepted() const { return refusal.empty(); }
};

/// Single precision is enough near the origin that the points are taken from.
Points seen_from(const Vector3& origin, std::span<const Vector3> points);
bool is_same_place(const Pose& one, const Pose& other, double resolution);

/// Why an overlap is not good enough to rely on, or an empty string.
std::string refusal_of(const Overlap& overlap);

/// Finds where one map lies in another, within `window` of `guess`, and judges the result. Both
/// need evidence and surfaces, and the source's origin should be near its middle. The first match
/// is the best; any others are distinct places that fit about as well, and then none is accepted.
std::vector<MapMatch> match_maps(const Octree& target, const Octree& source, const Pose& guess,
                                 const SearchWindow& window, Motion motion);

/// A matcher that needs no guess. Both maps' origins are near their middles.
using Recognition = std::function<MapMatch(const Octree& target, const Octree& source)>;

enum class MatchMethod {
  search,  ///< `match_maps`; the others only refine their guess
  point_to_plane,
  binned_icp,
  isosurface_icp,
  lucas_kanade,
  lucas_kanade_regions,
  keypoints,  ///< this and the next need no guess, and are not for `match_by`
  objects,
};

/// All but the search ignore the window. Each result is judged alike.
MapMatch match_by(MatchMethod method, const Octree& target, const Octree& source, const Pose& guess,
                  const SearchWindow& window, Motion motion, uint64_t seed);

constexpr const char* kUnconstrained = "the geometry leaves a direction unconstrained";
constexpr const char* kAmbiguous = "another place fits about as well";

}  // namespace cenote
