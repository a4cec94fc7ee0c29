#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

/// How samples of the map differ from the best map around one keyframe. Carrying a path into the
/// best map is as good as checking it in each sample, and needs no sample to be traced.
struct Warp {
  Vector3 place = Vector3::Zero();     ///< of the keyframe, in the best map
  std::vector<Pose> best_from_sample;  ///< one for each sample
};

/// `warps` must not be empty.
const Warp& nearest_warp(const std::vector<Warp>& warps, const Vector3& point);

/// The same samples, each moved so that it agrees with the best map at `place`.
std::vector<Warp> pinned_at(std::vector<Warp> warps, const Vector3& place);

}  // namespace cenote
