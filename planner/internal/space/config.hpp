#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// The checks and searches of free space.

struct PathShapingConfig {
  /// m of a path that is checked at once, and so the step of its safe length.
  double checked_piece = 0.5;
  int failures_to_give_up = 4;  ///< blocked short cuts in a row after which no farther one is tried
  double longest_cut = 1;       ///< m that is cut off each side of a corner
  double straight_enough = 0.99;  ///< cosine of a bend that needs no rounding
  int most_nudges = 4;            ///< voxels by which a point may be moved away from a wall
};
inline constexpr PathShapingConfig kPathShaping;

struct RegionSearchConfig {
  /// Safe voxels tried as the way in from a point that is too near a wall.
  size_t most_entries = 60;
  double detour = 1.4;        ///< of the straight line to the goal, since steps go along the axes
  double cramped_cost = 1.5;  ///< extra length of a step through the tightest region, as a share
};
inline constexpr RegionSearchConfig kRegionSearch;

struct OpenBorderConfig {
  /// Area of the smallest frontier that is reported; less is sensor noise.
  double least_voxels = 25;
};
inline constexpr OpenBorderConfig kOpenBorder;

struct SensorViewConfig {
  double same_angle = radians(2);  ///< rad within which two views count as the same
  double same_distance = 0.02;     ///< m, likewise
  /// Vehicle lengths; a floor first seen farther off shows drops too late.
  double longest_blind_lengths = 5;
};
inline constexpr SensorViewConfig kSensorView;

struct SonarInferenceConfig {
  int directions = 3000;            ///< rays over the sphere, about 4 degrees apart
  size_t most_echoes = 1200;        ///< of the latest beams, which bounds the time
  size_t neighbours = 5;            ///< echoes that must surround a ray
  double widest_gap = radians(15);  ///< rad from a ray to the farthest of those
  double trusted_share = 0.95;      ///< of the nearest one's range, to allow for noise
  /// Beyond this the beams are too far apart to vouch for the gaps.
  double longest_ray_voxels = 40;
};
inline constexpr SonarInferenceConfig kSonarInference;

struct StartSpaceConfig {
  /// rad; a wider view would shrink the layer below the vehicle's size.
  double widest_half_view = kPi / 4;
  double narrowest_half_view = radians(5);  ///< rad, which bounds the layer's radius
  double steepest = radians(25);            ///< rad by which the layer may slope
};
inline constexpr StartSpaceConfig kStartSpace;

struct TerrainConfig {
  double wheelbase_share = 0.8;  ///< of the length, and of the width for the track
  int layer_voxels = 4;          ///< height of the layers that tell stacked floors apart
  int bridged_tiles = 6;         ///< gap between two rings of floor that may be bridged
};
inline constexpr TerrainConfig kTerrain;

}  // namespace cenote
