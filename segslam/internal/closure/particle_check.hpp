#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/sensors/submap.hpp"

namespace cenote {

/// Tests a match by localising a wide cloud of particles in `map` over the last few keyframes. True
/// if the cloud shrinks, and does so to where `map_from_track` says it should.
bool cloud_settles_on(const Octree& map, const Pose& map_from_track,
                      std::span<const Keyframe> keyframes, Motion motion, Random random);

}  // namespace cenote
