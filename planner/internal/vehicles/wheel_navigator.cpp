// The motion layer of a rover.

#include "cenote/planner/internal/vehicles/wheel_navigator.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/archiving.hpp"
#include "cenote/planner/internal/control/wheel_follower.hpp"
#include "cenote/planner/internal/local/arcs.hpp"
#include "cenote/planner/internal/vehicles/config.hpp"
#include "cenote/planner/internal/vehicles/ground_navigator.hpp"

namespace cenote {
namespace {

class WheelNavigator : public WheeledNavigator<WheelFollower> {
 public:
  using WheeledNavigator::WheeledNavigator;

  PlanStart root() const override {
    const Path stopping = follower_.committed();
    if (stopping.size() == 1) return {position(), Vector3::Zero(), yaw()};
    return {stopping.back(), world_from_body_.linear().col(0) * follower_.speed(),
            headings_along(stopping, yaw()).back()};
  }

  std::vector<RrtNode> grow_tree(const Box& region, Random random) override {
    return grow_arcs(terrain_, root_node(), region, config_.rrt_iterations, random);
  }

  std::optional<Path> path_to(const Vector3& goal) override {
    return arcs_between(terrain_, root_node(), goal,
                        kWheelNavigator.longest_tiles * terrain_.tile_size(),
                        takes_narrow_gaps_ && has_arrived() ? kWheelNavigator.most_states_at_rest
                                                            : kWheelNavigator.most_states);
  }

  bool fits_on(Terrain& terrain, const Path& path) const override {
    if (path.size() < 2) return true;
    const Vector3 ahead = path[1] - path[0];
    return can_drive(terrain, path, std::atan2(ahead.y(), ahead.x()), 0);
  }

  void follow(const Path& path) override {
    double margin = std::min(terrain_.margin() / 2, margin_at(terrain_, root_node()));
    // A path out of a tight spot may have less still.
    while (margin > 0 && !can_drive(terrain_, path, root().yaw, margin))
      margin -= terrain_.tile_size() / 8;
    take_over(path, std::max(margin, 0.0));
  }
  void back_along(const Path& travelled) override { take_over(travelled, 0); }
  void brake() override { follower_.follow(follower_.committed()); }

  void halt() override { follower_.halt(); }

  bool keep_safe() override {
    if (has_arrived()) return true;
    const bool has_strayed = (path().front() - position()).norm() > config_.vehicle.length;
    // The leg that it is on is the map's to judge no longer.
    if (!has_strayed &&
        can_drive(terrain_, {path().begin() + 1, path().end()}, yaw(), kept_margin_))
      return true;
    follower_.follow(has_strayed ? Path{position()} : follower_.committed());
    return false;
  }

  void move(const Pose& new_from_old) override {
    Path moved = path();
    for (Vector3& point : moved) point = new_from_old * point;
    follower_.follow(std::move(moved));
  }

  VelocityCommand steer(double period, const Heading& heading) override {
    return follower_.steer(period, heading.top_speed);
  }

  void archive(Archive& archive) override { archive(floor_patch_, follower_, kept_margin_); }

 private:
  Vector3 position() const { return follower_.predicted_pose().translation(); }
  double yaw() const { return yaw_of(follower_.predicted_pose()); }

  RrtNode root_node() const {
    const PlanStart start = root();
    return {start.position, 0, start.yaw};
  }

  void take_over(const Path& path, double kept_margin) {
    Path whole = follower_.committed();
    whole.pop_back();
    whole.insert(whole.end(), path.begin(), path.end());
    follower_.follow(std::move(whole));
    kept_margin_ = kept_margin;
  }

  double kept_margin_ = 0;
};

}  // namespace

std::unique_ptr<Navigator> make_wheel_navigator(const ExplorerConfig& config, double resolution,
                                                const Pose& start, const Sensing& sensing) {
  return std::make_unique<WheelNavigator>(config, resolution, start, sensing);
}

}  // namespace cenote
