#pragma once

#include "cenote/planner/internal/space/terrain.hpp"
#include "cenote/planner/internal/vehicles/navigator.hpp"

namespace cenote {

/// What the motion layers of wheeled vehicles share: the terrain, and how far they can get over it.
class GroundNavigator : public Navigator {
 public:
  GroundNavigator(const ExplorerConfig& config, double resolution, const Pose& start,
                  const Sensing& sensing);

  void observe(Octree map, const Pose& world_from_body) override;
  const Octree& map() const override { return terrain_.map(); }
  void allow_narrow_gaps() override;
  Reach reach(const Vector3& from, double distance, std::span<const Vector3> targets) override;
  bool fits_along(const Path& path) override { return fits_on(terrain_, path); }
  bool fits_in(const Octree& map, const Path& path) const override;

  Eigen::Matrix3d command_attitude() const override { return world_from_body_.linear(); }

 protected:
  virtual bool fits_on(Terrain& terrain, const Path& path) const = 0;
  Terrain terrain_of(Octree map) const;

  ExplorerConfig config_;
  std::optional<Sensing> blind_to_floor_;  // if so, the floor is taken to be level
  Octree floor_patch_;
  Terrain terrain_;
  Pose world_from_body_;
  bool takes_narrow_gaps_ = false;
};

/// A wheeled vehicle's navigator, with the `Follower` that drives its paths.
template <typename Follower>
class WheeledNavigator : public GroundNavigator {
 public:
  WheeledNavigator(const ExplorerConfig& config, double resolution, const Pose& start,
                   const Sensing& sensing)
      : GroundNavigator(config, resolution, start, sensing), follower_(config.vehicle, start) {}

  void track(const MotionEstimate& estimate) override { follower_.controller().observe(estimate); }
  void note_stop() override { follower_.controller().note_stop(); }
  Path tidied(const Path& path) const override { return path; }
  const Path& path() const override { return follower_.path(); }
  const Response& response() const override {
    return follower_.controller().estimator().response();
  }

 protected:
  Follower follower_;
};

}  // namespace cenote
