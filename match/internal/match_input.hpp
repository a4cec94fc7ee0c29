#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// A scan or a map as `match_maps` needs it: with evidence and surfaces, about its own middle.
struct MatchInput {
  Octree map;
  Pose own_from_centred;
  Points points = {};  ///< on its surfaces, finer than the map keeps them
};

MatchInput match_input_of(const Scan& scan, const Pose& own_from_sensor, double resolution,
                          double max_range);
/// `resolution` must be no finer than the map's. Its occupied voxels stand in for surfaces.
MatchInput match_input_of(const Octree& map, double resolution);

}  // namespace cenote
