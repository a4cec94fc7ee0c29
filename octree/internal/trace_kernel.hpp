#pragma once

#include <span>
#include <vector>

#include "cenote/octree/internal/brick.hpp"

namespace cenote {

// Coordinates here are in voxels, from the corner of the brick that holds the sensor.

constexpr int kFractionBits = 16;
/// Longer beams are cut, so that 16.16 fixed point stays within an eighth of a voxel.
constexpr float kLongestBeam = 16000;

using Int3 = std::array<int32_t, 3>;

/// Takes sensor-frame points (m) to voxel coordinates.
struct BeamTransform {
  std::array<float, 9> scaled_rotation;  // row-major
  std::array<float, 3> origin;
  float max_range;  // voxels
};

/// A beam as steps `first <= k < end` of `origin + k * slope`, in fixed point. No coordinate moves
/// by more than a voxel in a step.
struct Line {
  Int3 slope;
  int32_t first;
  int32_t end;
  int32_t grazing_from;  ///< the step from which it may be skimming a surface
  int32_t hit_at;        ///< the step that is an obstacle, or -1
};

/// A dense box of bricks, x fastest.
struct Window {
  Int3 first_brick;
  Int3 size;
  BrickUpdate* updates;
};

/// Appends a line to the centre of each point's voxel. Most repeats of a voxel are dropped; the
/// rest do no harm, since marking is idempotent. `xyz` holds three floats a point.
void make_lines(std::span<const float> xyz, bool are_hits, const BeamTransform& transform,
                std::vector<Line>& lines);

/// Marks the steps of lines that lie wholly inside the window. A hit is marked as grazed too.
void mark_lines(std::span<const Line> lines, const Int3& origin, const Window& window);

}  // namespace cenote
