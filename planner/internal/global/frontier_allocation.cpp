#include "cenote/planner/internal/global/frontier_allocation.hpp"

namespace cenote {

FrontierAllocation::FrontierAllocation(std::span<const Teammate> others, const Roadmap& roadmap) {
  std::vector<Roadmap::Edge> sources;
  // A teammate may be beyond the known, in which case the nearest node is where it left that.
  const auto claim = [&](const Vector3& place, double head_start) {
    for (const double spacings : {1.5, 4.0, 10.0}) {
      const std::vector<size_t> nodes = roadmap.near(place, spacings * roadmap.spacing());
      if (nodes.empty()) continue;
      const auto gap = [&](size_t node) { return (roadmap.position_of(node) - place).norm(); };
      const size_t nearest = std::ranges::min(nodes, {}, gap);
      sources.push_back({nearest, head_start + gap(nearest)});
      return;
    }
  };
  for (const Teammate& other : others) {
    if (!other.is_exploring) continue;
    // Of two that are as near, or that want the same view, the one with the right of way wins.
    const double handicap = other.has_right_of_way ? 0 : roadmap.spacing();
    claim(other.position, handicap);
    for (const Vector3& place : other.unshared) claim(place, handicap + 2 * roadmap.spacing());
    if (other.goal && other.has_right_of_way)
      claim(*other.goal, (*other.goal - other.position).norm() / 2);
  }
  from_others_ = roadmap.shortest_paths_from(sources);
}

std::vector<Cluster> FrontierAllocation::own(std::vector<Cluster> clusters,
                                             double view_range) const {
  const auto keep = [&](auto&& is_kept) {
    if (std::ranges::none_of(clusters, is_kept)) return false;
    std::erase_if(clusters, std::not_fn(is_kept));
    return true;
  };
  const auto from_others = [&](const Cluster& each) { return from_others_.distance_to(each.node); };
  if (!keep([&](const Cluster& each) { return each.distance <= from_others(each); }))
    keep([&](const Cluster& each) { return from_others(each) > 3 * view_range; });
  return clusters;
}

}  // namespace cenote
