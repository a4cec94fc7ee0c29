#pragma once

#include <span>
#include "cenote/core/frame.hpp"

namespace cenote {

/// A rock or the like, on the ground.
struct Object {
  Eigen::Vector2d place;  ///< m, in the ground's frame
  double size = 0;        ///< m, its greatest width
};

struct ObjectView {
  Pose own_from_ground = Pose::Identity();  ///< the ground is that frame's plane z = 0
  std::vector<Object> objects;              ///< the best seen first
};

/// Takes the ground away, and clusters what stands on it. The ground may roll, and must be within
/// 30 degrees of level.
ObjectView objects_in(std::span<const Point> points);

}  // namespace cenote
