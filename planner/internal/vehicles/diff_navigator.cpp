// The motion layer of a differential drive or a skid steer.

#include "cenote/planner/internal/vehicles/diff_navigator.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/octree/internal/archiving.hpp"
#include "cenote/planner/internal/control/diff_follower.hpp"
#include "cenote/planner/internal/local/diff_paths.hpp"
#include "cenote/planner/internal/vehicles/config.hpp"
#include "cenote/planner/internal/vehicles/ground_navigator.hpp"

namespace cenote {
namespace {

class DiffNavigator : public WheeledNavigator<DiffFollower> {
 public:
  using WheeledNavigator::WheeledNavigator;

  // It can stop straight ahead at any time, so a new path may take over at once.
  PlanStart root() const override {
    const Pose pose = follower_.predicted_pose();
    return {pose.translation(), pose.linear().col(0) * follower_.speed(), yaw_of(pose)};
  }

  std::vector<RrtNode> grow_tree(const Box& region, Random random) override {
    return grow_legs(terrain_, root().position, region, config_.rrt_iterations, random);
  }

  std::optional<Path> path_to(const Vector3& goal) override {
    const Vector3 start = root().position;
    if (terrain_.connects(start, goal, terrain_.ample_clearance()) &&
        terrain_.room_at(start, terrain_.ample_clearance()) >= terrain_.ample_clearance())
      return Path{start, goal};
    return legs_between(terrain_, start, goal, kDiffNavigator.longest_tiles * terrain_.tile_size());
  }

  bool fits_on(Terrain& terrain, const Path& path) const override {
    return is_clear(terrain, path, terrain.bare_clearance());
  }

  // It keeps a little less room than it plans with, so that map noise does not upset every plan.
  void follow(const Path& path) override {
    follower_.follow(straightened(path, terrain_), terrain_.clearance() - terrain_.tile_size() / 4);
  }
  void back_along(const Path& travelled) override {
    follower_.follow(travelled, terrain_.bare_clearance());
  }
  void brake() override { follower_.brake(); }
  void halt() override { follower_.follow({root().position}, terrain_.clearance()); }

  bool keep_safe() override {
    if (has_arrived()) return true;
    const bool has_strayed = (path().front() - root().position).norm() > config_.vehicle.length;
    if (!has_strayed && !follower_.is_blocked() && is_clear(terrain_, path(), follower_.room()))
      return true;
    halt();
    return false;
  }

  void move(const Pose& new_from_old) override { follower_.move(new_from_old); }

  VelocityCommand steer(double period, const Heading& heading) override {
    return follower_.steer(period, heading, terrain_);
  }

  void archive(Archive& archive) override { archive(floor_patch_, follower_); }

 private:
  static bool is_clear(Terrain& terrain, const Path& path, double room) {
    room = std::min(room, terrain.room_at(path.front(), room));
    for (size_t leg = 1; leg < path.size(); ++leg) {
      if (terrain.room_along(path[leg - 1], path[leg], room) < room - Terrain::kRounding)
        return false;
    }
    return true;
  }
};

}  // namespace

std::unique_ptr<Navigator> make_diff_navigator(const ExplorerConfig& config, double resolution,
                                               const Pose& start, const Sensing& sensing) {
  return std::make_unique<DiffNavigator>(config, resolution, start, sensing);
}

}  // namespace cenote
