#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

/// One sweep of a planar laser, anticlockwise about z from x.
struct LaserSweep {
  std::vector<float> ranges;  ///< m
  double first_angle = 0;
  double angle_step = 0;
  double min_range = 0;
  double max_range = 0;  ///< this or more means no return

  bool is_hit(float range) const { return range > 0 && range >= min_range && range < max_range; }
  Scan scan() const;
};

/// A pinhole camera, in pixels.
struct Camera {
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
};

struct DepthImage {
  size_t width = 0;
  std::vector<float> depths;  ///< m, row by row; zero or not finite where there is none

  /// The image's points in the optical frame: x right, y down, z forward.
  Scan scan(const Camera& camera) const;
};

/// The optical frame of a camera that looks along x, with z up.
Pose level_from_optical();

}  // namespace cenote
