#pragma once

#include "cenote/planner/internal/local/view_gain.hpp"

namespace cenote {

/// Plans the yaw of a narrow sensor.
struct YawPlanner {
  const ExplorerConfig& config;
  const Path& path;  ///< what is left of it
  double yaw;        ///< the vehicle's, now

  /// Whether it must start turning now to face `final_yaw` before it slows down for the path's end.
  bool is_due_to_face(double final_yaw) const;
  /// Which way it must look, if its next moments take it close to an obstacle. An old map of that
  /// obstacle may be out by more than the margin.
  std::optional<double> towards_danger(const Octree& map) const;
  /// Where there is the most to see for the time that turning there takes, if there is anything.
  std::optional<double> most_informative(const ViewGain& gain, const Octree& map) const;
};

}  // namespace cenote
