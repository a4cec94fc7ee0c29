#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// Where the vehicle's centre may be: clear of occupied and unknown voxels, and inside the bounds.
class FreeSpace {
 public:
  static constexpr double kRounding = 1e-4;  ///< m that a point may fall short of the clearance

  /// Paths need only `margin_share` of the safety margin.
  FreeSpace(Octree map, const ExplorerConfig& config, double margin_share = 1);

  const Octree& map() const { return map_; }
  /// The distance (m) that new paths keep from the centres of blocking voxels.
  double clearance() const { return clearance_; }
  /// Where the centre may be as far as the mission's bounds go.
  const Box& centre_bounds() const { return centre_bounds_; }

  /// The distance (m) that paths keep from obstacles where they can. It is what keeps a robot safe
  /// whose map has drifted.
  double ample_room() const { return 2.4 * full_clearance_; }
  /// The distance to the nearest obstacle, up to that.
  double room_at(const Vector3& point) const;

  /// Whether a path passes an obstacle with less than the full margin.
  bool is_tight(const Path& path) const;

  bool contains(const Vector3& point) const;
  /// Whether the vehicle may fly straight to `to`. It may start too close to something, as long as
  /// it gets no closer.
  bool connects(const Vector3& from, const Vector3& to) const;
  /// As `connects`, and without passing nearer to an obstacle than the ends are.
  bool connects_amply(const Vector3& from, const Vector3& to) const;
  /// Whether the vehicle would touch nothing if it drifted straight to `to`.
  bool can_coast(const Vector3& from, const Vector3& to) const;
  /// How far (m) a path that was planned earlier is still safe; infinite if all of it is. This asks
  /// for a little less clearance than planning does, so that map noise does not upset every plan.
  double safe_length(const Path& path) const;

  /// As `safe_length` with no margin at all, for a path that the vehicle has flown before.
  double passable_length(const Path& path) const;

 private:
  double clear_length(const Path& path, double clearance) const;
  double clearance_leaving(const Vector3& point, double wanted) const;

  Octree map_;
  double body_radius_;
  double full_clearance_;
  double clearance_;
  double kept_clearance_;
  Box centre_bounds_;
};

}  // namespace cenote
