#pragma once

namespace cenote {

/// Settings of the particle filter. The noise values are generous on purpose: they bound how far a
/// scan may overrule the odometry, and matter little wherever the geometry is rich. A sonar needs
/// them to be about right, and a few hundred particles.
struct FilterConfig {
  int particles = 30;               ///< or the first count, if that adapts
  double translation_noise = 0.05;  ///< m of error for each m of a step
  double rotation_noise = 0.05;     ///< rad of error for each rad of a step
  double heading_noise = 0.02;      ///< rad of error for each m of a step
  int lead_points = 2000;           ///< matched by the heaviest particle
  int particle_points = 120;        ///< matched by every particle
  double keyframe_voxels = 7;       ///< travel between scans that enter the maps
  double keyframe_degrees = 15;     ///< turn between scans that enter the maps
  double rest_noise = 1;  ///< error of a step of no length, in units of 0.05 voxels and 0.1 degrees

  double sonar_noise = 0.1;   ///< m of error in a sonar's range
  bool adaptive = false;      ///< the count follows the particles' spread, by KLD sampling
  double time_budget_ms = 0;  ///< for an update; it makes the count adaptive too. 0 for none
  int most_particles = 5000;  ///< of an adaptive count
  double kld_error = 0.02;    ///< nats by which an adaptive count may misstate the belief

  // For a 2D laser on rough ground.
  double laser_height = 0;          ///< m above the ground; 0 takes that of its mount
  double ground_slope_degrees = 0;  ///< the steepest that may rise into its beams
};

}  // namespace cenote
