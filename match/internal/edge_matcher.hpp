#pragma once

#include <optional>
#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

/// How far each pixel of an aerial image is from an edge.
struct EdgeImage {
  Eigen::Affine2d pixel_from_earth = Eigen::Affine2d::Identity();  ///< to a column and a row
  Eigen::ArrayXXf distances = {};                                  ///< m, by column and row

  double pixel_size() const {
    return 1 / std::sqrt(std::abs(pixel_from_earth.linear().determinant()));
  }
  /// Infinite outside the image.
  double distance_at(const Eigen::Vector2d& in_earth) const;
};

struct EdgeMatch {
  Vector3 change;  ///< of x and y, and of yaw about the pivot
  /// It spans every place that fits, so a wall that could slide or be its own shadow counts less.
  Eigen::Matrix3d covariance;
  double share;  ///< of the walls that lie on edges
};

/// The outline of the walls among some points: one point for each cell of the ground over which
/// they stand tall. A 2D laser sees nothing but walls.
std::vector<Eigen::Vector2d> walls_from_above(std::span<const Vector3> points, double cell,
                                              bool is_planar);

/// Moves walls, which are about where they belong in the earth's frame, onto the image's edges.
std::optional<EdgeMatch> match_to_edges(const EdgeImage& image,
                                        std::span<const Eigen::Vector2d> walls,
                                        const Eigen::Vector2d& pivot);

}  // namespace cenote
