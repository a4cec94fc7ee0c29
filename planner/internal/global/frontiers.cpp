#include "cenote/planner/internal/global/frontiers.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/planner/internal/global/config.hpp"

namespace cenote {

Frontiers::Frontiers(const ExplorerConfig& config, double resolution)
    : gain_(config, resolution),
      sensor_range_(config.view.range),
      resolution_(resolution),
      close_look_distance_(config.close_look_voxels * resolution) {
  if (config.vehicle.is_wheeled() || config.view.is_sparse || sensor_range_ <= close_look_distance_)
    skip_close_looks();
}

bool Frontiers::score(Viewpoint& viewpoint, const Octree& map) const {
  const GainByHeading gain_around = gain_.gain_around(map, viewpoint.place.position);
  View& view = viewpoint.view = gain_around.best();
  viewpoint.meets_unseen = gain_around.meets_unseen;
  viewpoint.scored_at = refreshes_;
  viewpoint.is_stale = false;
  const bool shows_enough = gain_.is_worth_a_trip(view);
  if (!viewpoint.needs_close_look || (shows_enough && close_look_distance_ > 0))
    return shows_enough;
  view.volume += kFrontiers.close_look_gain_voxels * std::pow(resolution_, 3);
  view.focus = view.position;
  return true;
}

void Frontiers::add(const Roadmap::Surroundings& surroundings, const Octree& map,
                    const Placements& placements) {
  was_near_.resize(std::max(was_near_.size(), surroundings.node + 1));
  open_.erase(surroundings.node);
  const bool needs_close_look = !was_near_[surroundings.node] &&
                                (surroundings.meets_unseen_ground || close_look_distance_ > 0);
  for (const Vector3& reachable : strided(surroundings.points, kFrontiers.points_tried)) {
    Viewpoint viewpoint{placements.anchored(reachable), {}, needs_close_look};
    const bool is_open = score(viewpoint, map);
    if (is_open) open_.emplace(surroundings.node, viewpoint);
    // A point nearby may see round a corner, but hardly if this one sees nothing at all.
    if (is_open || !viewpoint.meets_unseen) return;
  }
}

void Frontiers::refresh(const Octree& map, const Vector3& robot, size_t most_views) {
  ++refreshes_;
  std::vector<std::pair<double, size_t>> by_urgency;
  for (const auto& [node, viewpoint] : open_) {
    const double distance = (viewpoint.view.focus - robot).norm();
    const auto age = static_cast<double>(refreshes_ - viewpoint.scored_at);
    if (viewpoint.is_stale) {
      by_urgency.emplace_back(-age / (2 * gain_.range()), node);
    } else if (distance <= sensor_range_ + gain_.range()) {
      by_urgency.emplace_back(-age / (distance + gain_.range()), node);
    }
  }
  std::vector<size_t> nodes(std::min(by_urgency.size(), most_views));
  std::ranges::partial_sort(by_urgency, by_urgency.begin() + std::ssize(nodes));
  for (size_t i = 0; i < nodes.size(); ++i) nodes[i] = by_urgency[i].second;
  confirm(nodes, map);
}

void Frontiers::mark_stale(const Box& box) {
  for (auto& [node, viewpoint] : open_)
    viewpoint.is_stale =
        viewpoint.is_stale || box.exteriorDistance(viewpoint.view.focus) < gain_.range();
}

bool Frontiers::confirm(std::span<const size_t> nodes, const Octree& map) {
  std::vector<double> shares_left(nodes.size());
  tbb::parallel_for(size_t{0}, nodes.size(), [&](size_t i) {
    Viewpoint& viewpoint = open_.at(nodes[i]);
    const double promised = viewpoint.view.volume;
    shares_left[i] = score(viewpoint, map) ? viewpoint.view.volume / promised : 0;
  });
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (shares_left[i] == 0) open_.erase(nodes[i]);
  }
  return std::ranges::all_of(shares_left,
                             [](double share) { return share >= kFrontiers.about_the_same; });
}

void Frontiers::carry(const Placements& placements) {
  gain_.carry(placements);
  for (AnchoredPoint& failure : failures_) placements.carry(failure);
  for (auto& [node, viewpoint] : open_) {
    placements.carry(viewpoint.place);
    viewpoint.view.focus += viewpoint.place.position - viewpoint.view.position;
    viewpoint.view.position = viewpoint.place.position;
  }
}

bool Frontiers::has_given_up_on(const Vector3& position) const {
  return std::ranges::count_if(failures_, [&](const AnchoredPoint& failure) {
           return (failure.position - position).norm() < kFrontiers.same_spot_voxels * resolution_;
         }) >= kFrontiers.failures_allowed;
}

void Frontiers::mark_passed(std::span<const size_t> nodes) {
  for (const size_t node : nodes) {
    was_near_.resize(std::max(was_near_.size(), node + 1));
    was_near_[node] = true;
    if (const auto found = open_.find(node); found != open_.end())
      found->second.needs_close_look = false;
  }
}

// Nodes are often added after the robot has passed, so distances are taken from its whole track.
void Frontiers::drop_close_looks_near_track(const Roadmap& roadmap) {
  const auto is_due = [](const auto& entry) { return entry.second.needs_close_look; };
  if (close_look_distance_ == 0 || std::ranges::none_of(open_, is_due)) return;
  std::vector<Roadmap::Edge> track;
  for (size_t node = 0; node < was_near_.size(); ++node) {
    if (was_near_[node]) track.push_back({node, 0});
  }
  const ShortestPaths from_track = roadmap.shortest_paths_from(track);
  for (auto& [node, viewpoint] : open_) {
    if (from_track.distance_to(node) <= close_look_distance_) viewpoint.needs_close_look = false;
  }
  std::erase_if(open_, [&](const auto& entry) {
    return !is_due(entry) && entry.second.view.is_close_look();
  });
}

std::vector<Cluster> Frontiers::views(const ShortestPaths& routes) const {
  std::vector<Cluster> all;
  for (const auto& [node, viewpoint] : open_)
    all.push_back({node, viewpoint.view, routes.distance_to(node)});
  return all;
}

// Views of the same patch are one cluster, unless a wall puts them far apart on the roadmap.
std::vector<Cluster> Frontiers::clusters(const ShortestPaths& routes) const {
  const double patch = kFrontiers.patch_ranges * gain_.range();
  std::vector<Cluster> all = views(routes);
  std::ranges::stable_sort(all, std::greater(),
                           [](const Cluster& each) { return each.view.volume; });
  std::vector<Cluster> chosen;
  for (const Cluster& next : all) {
    const auto covers = [&](const Cluster& better) {
      return (better.view.focus - next.view.focus).norm() < patch &&
             std::abs(better.distance - next.distance) < 2 * gain_.range();
    };
    if (next.distance < kUnreachable && std::ranges::none_of(chosen, covers) &&
        !has_given_up_on(next.view.position))
      chosen.push_back(next);
  }
  std::ranges::stable_sort(chosen, {}, &Cluster::distance);
  return chosen;
}

}  // namespace cenote
