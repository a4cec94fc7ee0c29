#pragma once

#include <array>
#include <optional>
#include <span>

#include "cenote/core/readings.hpp"

namespace cenote {

/// A point that is interpolated between two nodes of a graph, such as a pose on the way from the
/// one to the other.
struct GraphPoint {
  std::array<size_t, 2> nodes{};
  std::array<Vector3, 2> in_nodes{Vector3::Zero(), Vector3::Zero()};
  double share = 0;  ///< of the second

  static GraphPoint on(size_t node, const Vector3& in_node) {
    return {{node, node}, {in_node, in_node}};
  }
  Vector3 in_world(std::span<const Pose> world_from_node) const;
};

/// A measured distance between two graph points, or with none, that they are one point. Each has a
/// sigmoid switch, which turns it off beyond about 3.3 sigmas (Boroson, 2022).
struct RangeFactor {
  GraphPoint one;
  GraphPoint other;
  std::optional<double> distance;  ///< m
  double sigma = 0;                ///< m

  /// How much longer (m) it was measured than the nodes have it.
  double error(std::span<const Pose> world_from_node) const;
  /// The switch, from 0 for off to 1 for on.
  double weight(std::span<const Pose> world_from_node) const;
};

/// A few seconds' sightings of one landmark.
struct LandmarkVisit {
  Landmark seen;  ///< but for its position, which `point` gives
  GraphPoint point;
  size_t island = 0;
};

/// Joins each visit to the first and the last before it of the same landmark on the same island.
std::vector<RangeFactor> landmark_factors(std::span<const LandmarkVisit> visits);

/// How two islands lie, by the landmarks that both have seen.
struct LandmarkJoin {
  size_t earlier = 0;  ///< a visit to one of those landmarks, on the island with the lower number
  size_t later = 0;    ///< a visit to the same, on the other
  Pose move = Pose::Identity();  ///< of the other island, turning only about the vertical
  bool lies_so_already = false;
};

/// It takes two landmarks that are far enough apart to fix the heading, and as far apart on both
/// islands; and more than half of those that the two share must agree.
std::vector<LandmarkJoin> joins_by(std::span<const LandmarkVisit> visits,
                                   std::span<const Pose> world_from_node, Motion motion);

}  // namespace cenote
