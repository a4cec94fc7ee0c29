#pragma once

#include "cenote/planner/robot.hpp"
#include "cenote/segslam/map_sample.hpp"

namespace cenote {

/// In how many samples a sphere can fly the path without hitting anything. Samples hold less of the
/// world than the live map does, so only their obstacles count against a path.
size_t count_successes(const Path& path, std::span<const MapSample> samples, double radius);

}  // namespace cenote
