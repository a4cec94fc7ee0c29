// The motion layer of a rover.

#include "cenote/planner/internal/wheel_navigator.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/archiving.hpp"
#include "cenote/planner/internal/arcs.hpp"
#include "cenote/planner/internal/ground_flood.hpp"
#include "cenote/planner/internal/wheel_pilot.hpp"

namespace cenote {
namespace {

class WheelNavigator : public Navigator {
 public:
  WheelNavigator(const ExplorerConfig& config, double resolution, const Pose& start)
      : config_(config),
        floor_patch_(floor_patch(start, config, resolution)),
        terrain_(floor_patch_, config),
        pilot_(config.vehicle, start.translation()),
        world_from_body_(start) {}

  void observe(Octree map, const Pose& world_from_body) override {
    map.merge(floor_patch_, Pose::Identity());
    terrain_ = Terrain(std::move(map), config_);
    world_from_body_ = world_from_body;
  }
  const Octree& map() const override { return terrain_.map(); }

  Reach reach(const Vector3& from, double distance, std::span<const Vector3> targets) override {
    const double roomy = config_.vehicle.length;
    GroundFlood flood(terrain_, from);
    Reach found;
    for (auto visit = flood.next(); visit && visit->distance <= distance; visit = flood.next()) {
      // Unseen ground farther off is another node's affair.
      if (visit->distance <= distance / 2) found.meets_unseen_ground = flood.meets_unseen_ground();
      const Terrain::Tile tile = terrain_.tile_at(visit->position);
      if (!found.spots.empty() && (tile.x() % 3 != 0 || tile.y() % 3 != 0)) continue;
      const double height = visit->position.z() - config_.vehicle.height;
      const bool has_room = terrain_.worst_around(tile, height, roomy) == Terrain::Kind::ground;
      found.spots.push_back({visit->position, visit->distance, has_room ? 1 : 0.5});
    }
    for (const Vector3& target : targets) found.to_targets.push_back(flood.distance_to(target));
    return found;
  }

  Root root() const override {
    const Path stopping = pilot_.committed();
    if (stopping.size() == 1) return {world_from_body_.translation(), Vector3::Zero(), yaw()};
    return {stopping.back(), world_from_body_.linear().col(0) * pilot_.speed(),
            headings_along(stopping, yaw()).back()};
  }

  std::vector<RrtNode> grow_tree(const Box& region, Random random) override {
    return grow_arcs(terrain_, root_node(), region, config_.rrt_iterations, random);
  }

  std::optional<Path> path_to(const Vector3& goal) override {
    constexpr double kLongestTiles = 80;
    constexpr size_t kMostStates = 1200;
    return arcs_between(terrain_, root_node(), goal, kLongestTiles * terrain_.tile_size(),
                        kMostStates);
  }

  Path tidied(const Path& path) const override { return path; }

  bool fits_along(const Path& path) override {
    if (path.size() < 2) return true;
    const Vector3 ahead = path[1] - path[0];
    return can_drive(terrain_, path, std::atan2(ahead.y(), ahead.x()), 0);
  }

  void follow(const Path& path) override { take_over(path, terrain_.margin() / 2); }
  void back_along(const Path& trail) override { take_over(trail, 0); }
  void brake() override { pilot_.follow(pilot_.committed()); }

  void halt() override { pilot_ = WheelPilot(config_.vehicle, world_from_body_.translation()); }

  bool keep_safe() override {
    if (has_arrived()) return true;
    const bool has_strayed =
        (path().front() - world_from_body_.translation()).norm() > config_.vehicle.length;
    // The leg that it is on is the map's to judge no longer.
    if (!has_strayed &&
        can_drive(terrain_, {path().begin() + 1, path().end()}, yaw(), kept_margin_))
      return true;
    pilot_.follow(has_strayed ? Path{world_from_body_.translation()} : pilot_.committed());
    return false;
  }

  void move(const Pose& new_from_old) override {
    Path moved = path();
    for (Vector3& point : moved) point = new_from_old * point;
    pilot_.follow(std::move(moved));
  }
  const Path& path() const override { return pilot_.path(); }

  VelocityCommand steer(double period, std::optional<double> /*yaw*/) override {
    return pilot_.steer(world_from_body_, period);
  }

  void archive(Archive& archive) override { archive(floor_patch_, pilot_, kept_margin_); }

 private:
  double yaw() const { return yaw_of(world_from_body_); }

  RrtNode root_node() const {
    const Root start = root();
    return {start.position, 0, start.yaw};
  }

  void take_over(const Path& path, double kept_margin) {
    Path whole = pilot_.committed();
    whole.pop_back();
    whole.insert(whole.end(), path.begin(), path.end());
    pilot_.follow(std::move(whole));
    kept_margin_ = kept_margin;
  }

  ExplorerConfig config_;
  Octree floor_patch_;
  Terrain terrain_;
  WheelPilot pilot_;
  Pose world_from_body_;
  double kept_margin_ = 0;
};

}  // namespace

std::unique_ptr<Navigator> make_wheel_navigator(const ExplorerConfig& config, double resolution,
                                                const Pose& start) {
  return std::make_unique<WheelNavigator>(config, resolution, start);
}

}  // namespace cenote
