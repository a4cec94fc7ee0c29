#include "cenote/graph/internal/range_factors.hpp"

#include <map>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/graph/internal/switches.hpp"

namespace cenote {

Vector3 GraphPoint::in_world(std::span<const Pose> world_from_node) const {
  const Vector3 first = world_from_node[nodes[0]] * in_nodes[0];
  return first + share * (world_from_node[nodes[1]] * in_nodes[1] - first);
}

double RangeFactor::error(std::span<const Pose> world_from_node) const {
  return distance.value_or(0) -
         (one.in_world(world_from_node) - other.in_world(world_from_node)).norm();
}

double RangeFactor::weight(std::span<const Pose> world_from_node) const {
  return switch_for(square(error(world_from_node) / sigma)).weight;
}

std::vector<RangeFactor> landmark_factors(std::span<const LandmarkVisit> visits) {
  std::map<std::pair<size_t, std::string>, std::vector<const LandmarkVisit*>> before;
  std::vector<RangeFactor> range_factors;
  for (const LandmarkVisit& visit : visits) {
    std::vector<const LandmarkVisit*>& ends = before[{visit.island, visit.seen.id}];
    for (const LandmarkVisit* earlier : ends)
      range_factors.push_back({earlier->point, visit.point, std::nullopt,
                               std::hypot(earlier->seen.sigma, visit.seen.sigma)});
    ends.resize(std::min<size_t>(ends.size(), 1));
    ends.push_back(&visit);
  }
  return range_factors;
}

}  // namespace cenote
