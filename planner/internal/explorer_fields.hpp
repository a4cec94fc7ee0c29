#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/planner/explorer.hpp"

namespace cenote {

inline Fields fields_of(FieldOfView& view) {
  return {
      {"sensor.horizontal_degrees", &view.horizontal_degrees,
       "Width of the view; under 180 is a pinhole camera", 10, 360},
      {"sensor.vertical_degrees", &view.vertical_degrees,
       "Height of the view, or width of a downward fan", 10, 179},
      {"sensor.is_sparse", &view.is_sparse,
       "The beams are so few that the vehicle must keep turning"},
      {"sensor.range", &view.range, "Farthest return (m)", 0.5, 1000},
  };
}

inline Fields fields_of(ExplorerConfig& config) {
  const std::vector<std::string> selections{"robust", "median", "discriminative"};
  Fields fields{
      {"vehicle.radius", &config.vehicle.radius, "Of the sphere around the vehicle (m)", 0.01, 50},
      {"vehicle.max_speed", &config.vehicle.max_speed, "m/s", 0.01, 100},
      {"vehicle.max_acceleration", &config.vehicle.max_acceleration, "m/s^2", 0.01, 100},
      {"vehicle.max_yaw_rate", &config.vehicle.max_yaw_rate, "rad/s", 0.01, 100},
      {"vehicle.locomotion", Choice(config.vehicle.locomotion, {"hovering", "wheeled"}),
       "A sphere that moves any way, or a box on four wheels that drives in arcs"},
      {"vehicle.length", &config.vehicle.length, "Of a wheeled vehicle (m)", 0.05, 50},
      {"vehicle.width", &config.vehicle.width, "Of a wheeled vehicle (m)", 0.05, 50},
      {"vehicle.height", &config.vehicle.height, "Of a wheeled vehicle, to its roof (m)", 0.05, 50},
      {"vehicle.turn_radius", &config.vehicle.turn_radius,
       "Of a wheeled vehicle's tightest turn (m); 0 for a differential drive or a skid steer", 0,
       100},
      {"vehicle.origin_height", &config.vehicle.origin_height,
       "Of a wheeled vehicle's base_link above the floor (m); -1 for its roof, or with no turn "
       "radius to measure it",
       -1, 50},
      {"vehicle.max_slope_degrees", &config.vehicle.max_slope_degrees, "Steepest ground for wheels",
       1, 60},
      {"vehicle.max_step", &config.vehicle.max_step, "Highest step for wheels (m)", 0.01, 10},
      {"planner.strategy",
       Choice(config.strategy, {"active", "gain", "nearest-frontier", "next-best-view"}),
       "Active SLAM, the same planner without it, or a baseline"},
      {"planner.selection", Choice(config.selection, selections),
       "Take the path that succeeds in nearly all map samples, in about half, or in few"},
      {"planner.loop_selection", Choice(config.loop_selection, selections),
       "The same for predicted loops"},
      {"planner.revisit_voxels", &config.revisit_voxels,
       "Uncertainty of position below which going back to a known place is not weighed (voxels)",
       0.1, 1e6},
      {"planner.close_look_voxels", &config.close_look_voxels,
       "A flying robot passes this near to every place, since far beams leave gaps; 0 for no such "
       "rule",
       0, 1e6},
      {"planner.narrow_gap_share", &config.narrow_gap_share,
       "Share of the margin that is kept in gaps that are taken only as a last resort; 1 "
       "if planner.safety_margin is set",
       0, 1},
      {"planner.return_home", &config.return_home, "End at the start, in time for any time limit"},
      {"planner.after_goals", Choice(config.after_goals, {"wait", "end", "explore", "go_home"}),
       "What follows the last goal; a run that takes no commands ends in place of waiting"},
      {"planner.min_volume_voxels", &config.min_volume_voxels,
       "Unseen volume that a view must promise to justify a trip (voxels)", 0, 1e9},
      {"explore.time_limit", &config.time_limit, "Simulated seconds allowed; 0 for no limit", 0,
       1e9},
      {"planner.safety_margin", &config.safety_margin,
       "Gap kept between the vehicle and occupied or unknown voxels (m)", 0, 10},
      {"planner.min_gain", &config.min_gain,
       "Share of beams that must reach unseen space to justify a trip", 1e-4, 1},
      {"planner.rrt_iterations", &config.rrt_iterations, "Samples drawn for each local tree", 1,
       1e5},
      {"planner.map_samples", &config.map_samples,
       "Map samples that each path is tried in; 1 plans in the best map alone", 1, 1000},
  };
  std::ranges::copy(fields_of(config.view), std::back_inserter(fields));
  return fields;
}

}  // namespace cenote
