#pragma once

#include <cstddef>

namespace cenote {

// The live map, and samples of the map.

struct MapSamplerConfig {
  /// Voxels by which a keyframe may be out, for two versions or samples to count as the same.
  double same_voxels = 0.5;
  double lever_voxels = 20;    ///< turns an error of heading into a distance
  size_t traced_versions = 3;  ///< of a segment, since tracing one takes a scan's time or more
  size_t segments_around = 4;  ///< the surest of those that reach a place
};
inline constexpr MapSamplerConfig kMapSampler;

struct LiveMapConfig {
  size_t latest_kept = 20;  ///< scans, which keep the space around the robot known after a redraw
  size_t most_untraced = 100;  ///< scans after which a map that nobody asks for is dropped
  /// Traced into a corrected map for each frame, which bounds a frame's time.
  size_t beams_for_a_scan = 100'000;
  size_t blocks_for_a_scan = 10'000;  ///< copied from the old map for each frame
  double traced_voxels = 120;         ///< within which keyframes are traced before they are needed
  size_t scans_for_a_far_one = 5;     ///< between the tracing of one farther keyframe and the next
  double near_voxels = 60;            ///< within which walls count as around the robot
  double most_local_voxels = 1;       ///< by which those may be out before the map is redrawn
  double most_global_voxels = 3;      ///< by which the robot may be out, likewise
};
inline constexpr LiveMapConfig kLiveMap;

struct MapMotionConfig {
  /// Beyond the nearest keyframe, another may have seen the point.
  double not_much_farther_voxels = 30;
  size_t most_keyframes = 64;      ///< of those that are compared
  double most_dispute_voxels = 2;  ///< by which their moves may differ
};
inline constexpr MapMotionConfig kMapMotion;

struct GapFillerConfig {
  int cell_level = 2;  ///< a cube of 32 voxels a side moves as one
};
inline constexpr GapFillerConfig kGapFiller;

}  // namespace cenote
