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
  /// OpenCV's k1, k2, p1, p2, k3 and so on, or a fisheye's four. None for a rectified image.
  std::vector<double> distortion = {};
  bool is_fisheye = false;

  /// Through a pixel, with a depth of one. Not finite where the lens's model breaks down.
  Point ray(double column, double row) const;
  /// Those of a whole image, row by row.
  Points rays(size_t width, size_t height) const;
};

struct DepthImage {
  size_t width = 0;
  std::vector<float>
      depths;  ///< m, row by row; +Inf beyond the range, and else zero or NaN for none

  size_t height() const { return width == 0 ? 0 : depths.size() / width; }
  /// The image's points in the optical frame: x right, y down, z forward.
  Scan scan(const Points& rays) const;
  Scan scan(const Camera& camera) const { return scan(camera.rays(width, height())); }
};

/// In metres. The greatest value marks a pixel that could not be measured.
inline float depth_of(uint16_t units, double units_in_a_metre) {
  return units == UINT16_MAX ? 0 : static_cast<float>(units / units_in_a_metre);
}

/// The optical frame of a camera that looks along x, with z up.
Pose level_from_optical();

}  // namespace cenote
