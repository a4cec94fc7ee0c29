#pragma once

#include "cenote/planner/internal/local/view_gain.hpp"

namespace cenote {

/// Plans the yaw of a narrow sensor.
struct YawPlanner {
  const ExplorerConfig& config;
  const Path& path;  ///< what is left of it
  double yaw;        ///< the sensor's, now
  /// That it must have at the path's end.
  std::optional<double> final_yaw = std::nullopt;
  /// A point of the path that it must look at before it gets there.
  std::optional<Vector3> unwatched = std::nullopt;

  /// Which way it must look, if its next moments take it close to an obstacle. An old map of that
  /// obstacle may be out by more than the margin.
  std::optional<double> towards_danger(const Octree& map) const;
  /// The start of the turns that show the most over the next moments, if there is anything to see.
  std::optional<double> most_informative(const ViewGain& gain, const Octree& map) const;
};

}  // namespace cenote
