#include "cenote/team/internal/coordination/view_finder.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {
namespace {

// Shared maps have thick walls, and each robot keeps its own margin. It also looks all round.
ExplorerConfig for_shared_maps(ExplorerConfig config) {
  config.safety_margin = 0;
  config.close_look_voxels = 0;
  config.view.horizontal_degrees = 360;
  return config;
}

}  // namespace

ViewFinder::ViewFinder(const ExplorerConfig& robot, double resolution, const Vector3& start)
    : config_(for_shared_maps(robot)),
      start_(Eigen::Translation3d(start)),
      roadmap_(resolution),
      frontiers_(config_, resolution),
      map_(resolution) {
  const Sensing sensing = Sensing::stated_by(config_);
  start_.translation().z() += sensing.path_height(config_.vehicle);
  navigator_ = make_navigator(config_, resolution, start_, sensing);
  frontiers_.set_view(sensing.view, -sensing.path_height(config_.vehicle));
}

void ViewFinder::update(const Octree& map) {
  Box news;
  OctreeStorage::of(map).evidence.for_each_change(
      OctreeStorage::of(map_).evidence,
      [&](const Block& block) { news.extend(centre_of_block(block) * map.resolution()); });
  map_ = map;
  if (updates_++ == 0) {
    navigator_->observe(map, start_);
    navigator_->trust_start(start_.translation(), SensorView::stated_by(config_.view), true);
  }
  // Teammates that could not yet place a robot have mapped its body, so the roadmap may have to
  // start beside it. The tries spiral outwards.
  const bool needs_seed = roadmap_.nodes().empty() && updates_ > 1 && updates_ <= kWarmUp;
  if (needs_seed) {
    const auto tries = static_cast<double>(updates_);
    const double turn = kPi / 2 * tries;
    const Pose step(Eigen::Translation3d(Vector3(std::cos(turn), std::sin(turn), 0) * tries *
                                         kDispatch.seed_step_voxels * map.resolution()));
    start_ = step * start_;
    navigator_->move(step);
  }
  if (!news.isEmpty() || updates_ == 1 || needs_seed) navigator_->observe(map, start_);
  if (!news.isEmpty()) {
    roadmap_.notice_small_changes(navigator_->map(), news.center(), news.sizes().norm() / 2);
    frontiers_.mark_stale(news);
  }
  for (const Roadmap::Surroundings& found :
       roadmap_.update(*navigator_, placements_, 0, kDispatch.nodes_for_a_step))
    frontiers_.add(found, navigator_->map(), placements_);
}

std::optional<Vector3> ViewFinder::next_view(const Vector3& robot,
                                             std::span<const Vector3> claimed) {
  if (roadmap_.nodes().empty()) return std::nullopt;
  std::vector<Roadmap::Edge> sources = roadmap_.edges_from(*navigator_, robot);
  // A robot may be where the shared map has no room for it.
  for (size_t node = 0; node < roadmap_.nodes().size(); ++node)
    sources.push_back(
        {node, kDispatch.blind_stretch * (roadmap_.position_of(node) - robot).norm()});
  const ShortestPaths routes = roadmap_.shortest_paths_from(sources);
  for (const Cluster& each : frontiers_.clusters(routes)) {
    const auto is_near = [&](const Vector3& goal) {
      return (goal - each.view.position).norm() <
             kDispatch.claim_ranges * frontiers_.gain().range();
    };
    if (std::ranges::none_of(claimed, is_near) &&
        frontiers_.confirm({&each.node, 1}, navigator_->map()))
      return each.view.position;
  }
  return std::nullopt;
}

void ViewFinder::mark_done(const Vector3& view) {
  frontiers_.mark_taken(placements_.anchored(view), std::nullopt);
  for (const size_t node : roadmap_.near(view, roadmap_.spacing())) roadmap_.mark_due(node);
}

}  // namespace cenote::team
