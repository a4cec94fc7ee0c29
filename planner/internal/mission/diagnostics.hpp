#pragma once

#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/control/response.hpp"

namespace cenote {

/// The planner's working state, for the report.
struct PlannerDiagnostics {
  std::vector<Vector3> tree;       ///< both ends of each edge of the RRT that led to its goal
  std::vector<Vector3> frontiers;  ///< where the views that it has yet to take look
  Response response;               ///< of the vehicle, as learnt
  std::vector<double> ballot_ms;   ///< to draw, fuse and vote, each time that the samples differed
};

}  // namespace cenote
