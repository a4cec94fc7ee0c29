#pragma once

#include <span>
#include "cenote/core/pose.hpp"

namespace cenote {

/// Mian's keypoints: where a patch of radius (m) `radii` is the most lopsided along its first two
/// principal axes. With several radii each point takes its best, and the most lopsided come first.
std::vector<Vector3> kpq_keypoints(const std::vector<Vector3>& points,
                                   std::span<const double> radii);

}  // namespace cenote
