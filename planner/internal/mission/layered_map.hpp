#pragma once

#include "cenote/octree/internal/overlay.hpp"
#include "cenote/planner/internal/global/teammates.hpp"
#include "cenote/planner/internal/space/sensing.hpp"
#include "cenote/segslam/internal/snapshot.hpp"

namespace cenote {

/// The map that a mission plans in. From the top: the areas to keep out of, the changes that only a
/// teammate has seen, the robot's own map, and its teammates' maps.
class LayeredMap {
 public:
  /// `start` is where the robot's paths begin.
  LayeredMap(double resolution, const ExplorerConfig& config, const Vector3& start);

  /// An area holds only once the robot is `clearance` (m) outside it, since it could not leave.
  void set_areas(std::span<const Box> areas, const Vector3& robot, double clearance);
  /// One that does not hold yet for that reason.
  const std::optional<Box>& area_to_leave() const { return area_to_leave_; }
  /// Replaces any older patch of the same place.
  void add(const MapPatch& patch, const Placements& placements);
  /// Drops the patches that the robot has seen for long enough for its own map to show the truth.
  /// Until then, its own hits overrule them. It also drops any that shows the robot itself.
  void check_patches(const Snapshot& snapshot, const SensorView& view, double period);
  void carry(const Placements& placements);

  /// Returns a box around what is new in `teammates`, which may be null.
  Box update(const Octree& own, const Octree* teammates);
  const Octree& map() const { return map_; }
  /// Where the areas or the patches have changed since the last call.
  std::vector<Box> take_edits() { return std::exchange(edits_, {}); }
  std::vector<Box> patch_boxes() const;

 private:
  struct Patch {
    MapPatch contents;
    AnchoredPoint middle;
    double seen_seconds = 0;
  };

  void redraw_top();

  double body_radius_;  // m
  // Teammates that could not yet place the robot have mapped its body there.
  Octree start_;
  std::optional<Overlay> under_start_;
  std::vector<Box> areas_;  // that hold
  std::optional<Box> area_to_leave_;
  std::vector<Patch> patches_;
  std::vector<Box> edits_;
  bool must_redraw_ = false;
  Octree top_;
  std::optional<Overlay> over_teammates_;
  std::optional<Overlay> under_top_;
  Octree map_;
};

}  // namespace cenote
