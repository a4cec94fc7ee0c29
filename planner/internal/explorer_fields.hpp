#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/planner/explorer.hpp"

namespace cenote {

inline Fields fields_of(FieldOfView& view) {
  return {
      {"sensor.horizontal_degrees", &view.horizontal_degrees,
       "Width of the view; under 180 is a pinhole camera", 10, 360},
      {"sensor.vertical_degrees", &view.vertical_degrees, "Height of the view", 10, 179},
      {"sensor.range", &view.range, "Farthest return (m)", 0.5, 1000},
  };
}

inline Fields fields_of(ExplorerConfig& config) {
  Fields fields{
      {"vehicle.radius", &config.vehicle.radius, "Of the sphere around the vehicle (m)", 0.01, 50},
      {"vehicle.max_speed", &config.vehicle.max_speed, "m/s", 0.01, 100},
      {"vehicle.max_acceleration", &config.vehicle.max_acceleration, "m/s^2", 0.01, 100},
      {"vehicle.max_yaw_rate", &config.vehicle.max_yaw_rate, "rad/s", 0.01, 100},
      {"planner.safety_margin", &config.safety_margin,
       "Gap kept between the vehicle and occupied or unknown voxels (m)", 0, 10},
      {"planner.min_gain", &config.min_gain,
       "Share of beams that must reach unseen space to justify a trip", 1e-4, 1},
      {"planner.rrt_iterations", &config.rrt_iterations, "Samples drawn for each local tree", 1,
       1e5},
      {"planner.map_samples", &config.map_samples, "Map samples that each plan is checked in", 1,
       1000},
  };
  std::ranges::copy(fields_of(config.view), std::back_inserter(fields));
  return fields;
}

}  // namespace cenote
