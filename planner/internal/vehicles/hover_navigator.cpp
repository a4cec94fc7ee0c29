// The motion layer of a drone or a submersible.

#include "cenote/planner/internal/vehicles/hover_navigator.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/archiving.hpp"
#include "cenote/octree/internal/underlay.hpp"
#include "cenote/planner/internal/control/hover_follower.hpp"
#include "cenote/planner/internal/local/path_smoothing.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/planner/internal/space/start_space.hpp"
#include "cenote/planner/internal/space/wavefront.hpp"
#include "cenote/planner/internal/vehicles/config.hpp"

namespace cenote {
namespace {

class HoverNavigator : public Navigator {
 public:
  HoverNavigator(const ExplorerConfig& config, double resolution, const Pose& start)
      : config_(config),
        start_space_(resolution),
        space_(start_space_, config),
        follower_(config.vehicle, start),
        world_from_body_(start) {}

  void track(const MotionEstimate& estimate) override { follower_.observe(estimate); }
  void note_stop() override { follower_.note_stop(); }

  void observe(Octree map, const Pose& world_from_body) override {
    map.merge(start_space_, Pose::Identity());
    space_ = FreeSpace(std::move(map), config_, margin_share_);
    regions_.emplace(space_);
    world_from_body_ = world_from_body;
  }
  const Octree& map() const override { return space_.map(); }

  void trust_start(const Vector3& start, const SensorView& view, bool is_level) override {
    start_space_ = underlaid(start_space_, start_space(space_, start, view, is_level));
  }

  void allow_narrow_gaps() override { margin_share_ = config_.narrow_gap_share; }

  Reach reach(const Vector3& from, double distance, std::span<const Vector3> targets) override {
    SafeRegions& regions = regions_.value();
    Wavefront wavefront(regions, from);
    Reach found;
    for (auto id = wavefront.next(); id && wavefront.distance_to(*id) <= distance;
         id = wavefront.next()) {
      found.points.push_back(
          {regions.position_of(*id), wavefront.distance_to(*id), regions[*id].room});
    }
    for (const Vector3& target : targets) {
      const std::optional<size_t> id = regions.holding(map().voxel_at(target));
      const double by_regions = id ? wavefront.distance_to(*id) : kUnreachable;
      // The search steps along the axes, so if it went no farther than that, the way is straight.
      const bool is_straight =
          by_regions <= (target - from).lpNorm<1>() + kBrickSide * map().resolution();
      found.to_targets.push_back(is_straight ? (target - from).norm() : by_regions);
    }
    return found;
  }

  // The new path takes over where the vehicle could have stopped, so it never has to.
  PlanStart root() const override {
    return {follower_.committed().back(), follower_.velocity(), yaw_of(world_from_body_)};
  }

  std::vector<RrtNode> grow_tree(const Box& region, Random random) override {
    return grow_rrt(space_, root().position,
                    region.intersection(space_.centre_bounds()).intersection(map().bounds()),
                    kHoverNavigator.longest_edge_voxels * map().resolution(),
                    config_.rrt_iterations, random);
  }

  std::optional<Path> path_to(const Vector3& goal) override {
    const Vector3 start = root().position;
    if (space_.connects_amply(start, goal)) return Path{start, goal};
    const std::optional<Path> path =
        path_between(regions_.value(), start, goal, kHoverNavigator.most_regions);
    return path ? std::optional(tidied(*path)) : std::nullopt;
  }

  Path tidied(const Path& path) const override { return shortened(path, space_); }
  bool fits_along(const Path& path) override { return std::isinf(space_.passable_length(path)); }

  bool fits_in(const Octree& map, const Path& path) const override {
    const FreeSpace space(map, config_);
    const auto collides = [&](const Vector3& from, const Vector3& to) {
      return !space.can_coast(from, to);
    };
    return std::ranges::adjacent_find(path, collides) == path.end();
  }

  void follow(const Path& path) override {
    const Path guide = after_stopping(path);
    const std::optional<Path> curve =
        smoothed_along(guide, follower_.velocity(), config_.vehicle, space_);
    follower_.follow(curve ? *curve : rounded(guide, space_));
    has_margin_ = true;
  }

  void back_along(const Path& travelled) override {
    follower_.follow(after_stopping(travelled));
    has_margin_ = false;
  }

  void brake() override { follower_.brake(); }

  void halt() override { follower_.halt(); }

  bool keep_safe() override {
    // Something that the map lacks has held the vehicle up.
    if (follower_.tracking_error().norm() > 2 * space_.clearance()) {
      halt();
      return false;
    }
    if (has_margin_) swerve_if_cramped();
    if (has_margin_ ? std::isinf(space_.safe_length(path())) : fits_along(path())) return true;
    brake();
    return false;
  }

  void move(const Pose& new_from_old) override { follower_.move(new_from_old); }
  const Path& path() const override { return follower_.path(); }

  VelocityCommand steer(double period, const Heading& heading) override {
    return follower_.steer(period, heading, &space_);
  }

  Eigen::Matrix3d command_attitude() const override {
    return follower_.controller().predicted_attitude();
  }

  const Response& response() const override {
    return follower_.controller().estimator().response();
  }

  void archive(Archive& archive) override { archive(start_space_, follower_, has_margin_); }

 private:
  // The least distance to an obstacle over the next moments.
  double room_ahead(const Path& path) const {
    double least = space_.ample_room();
    for (const Vector3& point :
         subdivided(head_of(path, kHoverNavigator.seconds_ahead * config_.vehicle.max_speed),
                    space_.clearance() / 2))
      least = std::min(least, space_.room_at(point));
    return least;
  }

  // A closer look may show a wall nearer to the path than the map had it. The path is still safe
  // then, but leaves nothing for the errors of control.
  void swerve_if_cramped() {
    if (has_arrived()) return;
    const double room = room_ahead(path());
    if (room >= kHoverNavigator.cramped_clearances * space_.clearance()) return;
    const std::optional<Path> curve =
        smoothed_along(path(), follower_.velocity(), config_.vehicle, space_);
    if (curve && room_ahead(*curve) > room + map().resolution() / 4) follower_.follow(*curve);
  }

  Path after_stopping(const Path& path) const {
    Path whole = follower_.committed();
    whole.insert(whole.end(), path.begin() + 1, path.end());
    return whole;
  }

  ExplorerConfig config_;
  Octree start_space_;
  FreeSpace space_;
  std::optional<SafeRegions> regions_;
  HoverFollower follower_;
  Pose world_from_body_;
  bool has_margin_ = true;
  double margin_share_ = 1;
};

}  // namespace

std::unique_ptr<Navigator> make_hover_navigator(const ExplorerConfig& config, double resolution,
                                                const Pose& start) {
  return std::make_unique<HoverNavigator>(config, resolution, start);
}

}  // namespace cenote
