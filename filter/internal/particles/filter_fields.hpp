#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/filter/filter_config.hpp"

namespace cenote {

inline Fields fields_of(FilterConfig& config) {
  return {
      {"filter.particles", &config.particles, "Hypotheses of the pose and map", 1, 1e6},
      {"filter.translation_noise", &config.translation_noise,
       "Odometry error for each metre of a step (m)", 1e-6, 10},
      {"filter.rotation_noise", &config.rotation_noise,
       "Odometry error for each radian of a step (rad)", 1e-6, 10},
      {"filter.heading_noise", &config.heading_noise,
       "Odometry error for each metre of a step (rad)", 0, 10},
      {"filter.rest_noise", &config.rest_noise,
       "Odometry error in a step of no length, in units of 0.05 voxels and 0.1 degrees", 1e-3, 1e3},
      {"filter.lead_points", &config.lead_points, "Points that the heaviest particle matches", 10,
       1e6},
      {"filter.particle_points", &config.particle_points, "Points that every particle matches", 10,
       1e6},
      {"filter.keyframe_voxels", &config.keyframe_voxels,
       "Travel between scans that enter the maps (voxels)", 0, 1e4},
      {"filter.keyframe_degrees", &config.keyframe_degrees,
       "Turn between scans that enter the maps (degrees)", 0, 180},
      {"filter.sonar_noise", &config.sonar_noise, "Error of a sonar's range (m)", 1e-3, 100},
      {"filter.adaptive", &config.adaptive,
       "Let the count of particles follow their spread, by KLD sampling"},
      {"filter.time_budget_ms", &config.time_budget_ms,
       "Time for an update, which makes the count adaptive; 0 for no limit", 0, 1e6},
      {"filter.most_particles", &config.most_particles, "Limit of an adaptive count", 1, 1e6},
      {"filter.kld_error", &config.kld_error,
       "How far an adaptive count may misstate the belief (nats)", 1e-4, 10},
      {"filter.laser_height", &config.laser_height,
       "Of a 2D laser that tilts, above the ground (m); 0 takes that of its mount, and levels "
       "scans only after a tilt of 4 degrees",
       0, 100},
      {"filter.ground_slope_degrees", &config.ground_slope_degrees,
       "The steepest ground that may rise into its beams", 0, 60},
  };
}

}  // namespace cenote
