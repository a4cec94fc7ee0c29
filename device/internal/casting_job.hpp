#pragma once

#include "cenote/device/internal/grid.hpp"

namespace cenote {

/// One thread for each beam of each particle, which finds the first occupied voxel along it.
/// Coordinates and ranges are in voxels, from the corner of a box of bricks.
struct CastingJob {
  static constexpr float kNoHit = -1;

  struct Sensor {
    Triple<Triple<float>> rotation;  ///< by rows
    Triple<float> origin;
  };

  Triple<int32_t> size;            ///< in bricks
  Buffer<const uint32_t> entries;  ///< the number of each brick's mask; zero if that is empty
  Buffer<const uint64_t> masks;    ///< of occupied voxels, eight words each
  Buffer<const Sensor> sensors;
  Buffer<const Triple<float>> beams;  ///< unit directions in a sensor's frame
  float reach;
  Buffer<float> results;  ///< by sensor and beam

  template <typename Visit>
  void for_each_input(Visit&& visit) {
    visit(entries);
    visit(masks);
    visit(sensors);
    visit(beams);
  }

  CENOTE_ANYWHERE float result_at(size_t index) const {
    const Sensor& sensor = sensors[index / beams.count];
    const Triple<float>& beam = beams[index % beams.count];
    Triple<float> direction{};
    Triple<int32_t> voxel{};
    for (int axis = 0; axis < 3; ++axis) {
      const Triple<float> row = sensor.rotation[axis];
      direction[axis] = row.x * beam.x + row.y * beam.y + row.z * beam.z;
      voxel[axis] = floor_of(sensor.origin[axis]);
    }
    for (float range = 0; range <= reach;) {
      const Triple<int32_t> brick = brick_holding(voxel);
      const size_t mask = is_inside(brick, size) ? entries[index_among(brick, size)] : 0;
      const int32_t place = place_in_brick(voxel);
      if ((masks[8 * mask + place / 64] >> place % 64 & 1) != 0) return range;
      range = leave(voxel, mask == 0 ? 8 : 1, sensor.origin, direction);
    }
    return kNoHit;
  }

  /// Moves `voxel` out of the aligned cube of that `width` around it, and returns the range there.
  /// Crossing is decided in integers, so that rounding can neither stall a ray nor turn it back.
  CENOTE_ANYWHERE static float leave(Triple<int32_t>& voxel, int32_t width,
                                     const Triple<float>& origin, const Triple<float>& direction) {
    float nearest = 1e30F;
    int crossed = -1;
    Triple<int32_t> last{};
    for (int axis = 0; axis < 3; ++axis) {
      const bool rises = direction[axis] > 0;
      last[axis] = rises ? voxel[axis] | (width - 1) : voxel[axis] & -width;
      if (direction[axis] == 0) continue;
      const float range =
          (static_cast<float>(last[axis] + (rises ? 1 : 0)) - origin[axis]) / direction[axis];
      if (!(range < nearest)) continue;
      nearest = range;
      crossed = axis;
    }
    for (int axis = 0; axis < 3 && crossed >= 0; ++axis) {
      const int32_t step = direction[axis] > 0 ? 1 : -1;
      const int32_t reached = floor_of(origin[axis] + nearest * direction[axis]);
      if (axis == crossed) {
        voxel[axis] = last[axis] + step;
      } else if (step * reached > step * voxel[axis]) {
        voxel[axis] = step * reached < step * last[axis] ? reached : last[axis];
      }
    }
    return nearest;
  }
};

}  // namespace cenote
