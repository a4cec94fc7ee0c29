#pragma once

#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/local/risk_map.hpp"

namespace cenote {

struct PathQuery {
  Vector3 from;
  Vector3 to;
  std::optional<double> yaw;  ///< of a wheeled vehicle at the start; towards the goal if not given
  double max_risk = 1;        ///< share of the map samples in which the path may fail
  uint64_t seed = 0;
  /// Share of the map samples that may put an obstacle in a voxel on the way. It is raised until
  /// there is a path.
  double cell_risk = 1;
};

struct PathAnswer {
  Path path = {};            ///< empty if there is none
  std::string refusal = {};  ///< why not
  double risk = 0;
  double cell_risk = 1;   ///< as it was raised
  RiskMap risk_map = {};  ///< around the paths that were tried
};

/// A short safe path in a finished map. Samples are taken to agree with the map at the start, where
/// the robot knows its place. Throws `InputError` for an end at which the vehicle does not fit.
PathAnswer find_path(const Octree& map, const std::vector<Warp>& warps,
                     const ExplorerConfig& config, const PathQuery& query);

}  // namespace cenote
