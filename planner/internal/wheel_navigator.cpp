// The motion layer of a rover.

#include "cenote/planner/internal/wheel_navigator.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/archiving.hpp"
#include "cenote/planner/internal/arcs.hpp"
#include "cenote/planner/internal/control/wheel_pilot.hpp"
#include "cenote/planner/internal/ground_navigator.hpp"

namespace cenote {
namespace {

class WheelNavigator : public GroundNavigator {
 public:
  WheelNavigator(const ExplorerConfig& config, double resolution, const Pose& start,
                 const Sensing& sensing)
      : GroundNavigator(config, resolution, start, sensing), pilot_(config.vehicle, start) {}

  void track(const MotionEstimate& estimate) override { pilot_.controller().observe(estimate); }
  void note_stop() override { pilot_.controller().note_stop(); }

  Root root() const override {
    const Path stopping = pilot_.committed();
    if (stopping.size() == 1) return {position(), Vector3::Zero(), yaw()};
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

  void halt() override { pilot_.halt(); }

  bool keep_safe() override {
    if (has_arrived()) return true;
    const bool has_strayed = (path().front() - position()).norm() > config_.vehicle.length;
    // The leg that it is on is the map's to judge no longer.
    if (!has_strayed &&
        can_drive(terrain_, {path().begin() + 1, path().end()}, yaw(), kept_margin_))
      return true;
    pilot_.follow(has_strayed ? Path{position()} : pilot_.committed());
    return false;
  }

  void move(const Pose& new_from_old) override {
    Path moved = path();
    for (Vector3& point : moved) point = new_from_old * point;
    pilot_.follow(std::move(moved));
  }
  const Path& path() const override { return pilot_.path(); }

  VelocityCommand steer(double period, const Heading& /*heading*/) override {
    return pilot_.steer(period);
  }

  const Response& response() const override { return pilot_.controller().estimator().response(); }

  void archive(Archive& archive) override { archive(floor_patch_, pilot_, kept_margin_); }

 private:
  Vector3 position() const { return pilot_.predicted_pose().translation(); }
  double yaw() const { return yaw_of(pilot_.predicted_pose()); }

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

  WheelPilot pilot_;
  double kept_margin_ = 0;
};

}  // namespace

std::unique_ptr<Navigator> make_wheel_navigator(const ExplorerConfig& config, double resolution,
                                                const Pose& start, const Sensing& sensing) {
  return std::make_unique<WheelNavigator>(config, resolution, start, sensing);
}

}  // namespace cenote
