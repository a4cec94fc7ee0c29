#pragma once

#include "cenote/device/internal/grid.hpp"

namespace cenote {

/// One thread for each voxel of some target bricks, which resamples a turned map's evidence.
/// Coordinates are in voxels, from the corner of the 3x3x3 source bricks around a target brick.
struct FusionJob {
  static constexpr int32_t kBrickVoxels = 512;
  static constexpr int32_t kBricksAround = 27;

  Triple<Triple<float>> rotation;      ///< rows of `source_from_target`
  Buffer<const Triple<float>> shifts;  ///< of each target brick's corner
  Buffer<const uint32_t> around;       ///< by target brick: the numbers of those source bricks
  Buffer<const int8_t> source;         ///< the bricks, end to end
  Buffer<int8_t> results;

  template <typename Visit>
  void for_each_input(Visit&& visit) {
    visit(shifts);
    visit(around);
    visit(source);
  }

  /// The source voxel that holds its centre, or any likelier obstacle whose centre it holds.
  CENOTE_ANYWHERE int8_t result_at(size_t index) const {
    const size_t brick = index / kBrickVoxels;
    const auto place = static_cast<int32_t>(index % kBrickVoxels);
    const Triple<int32_t> own{place & 7, place >> 3 & 7, place >> 6};
    Triple<int32_t> sampled{};
    for (int axis = 0; axis < 3; ++axis)
      sampled[axis] = floor_of(dot(rotation[axis], centre_of(own)) + shifts[brick][axis]);
    int8_t value = evidence_at(brick, sampled);
    for (int near = 0; near < 27; ++near) {
      const Triple<int32_t> voxel{sampled.x + near % 3 - 1, sampled.y + near / 3 % 3 - 1,
                                  sampled.z + near / 9 - 1};
      const int8_t evidence = evidence_at(brick, voxel);
      if (evidence > 0 && evidence > value && lands_in(own, voxel, shifts[brick])) value = evidence;
    }
    return value;
  }

  CENOTE_ANYWHERE static Triple<float> centre_of(const Triple<int32_t>& voxel) {
    return {static_cast<float>(voxel.x) + 0.5F, static_cast<float>(voxel.y) + 0.5F,
            static_cast<float>(voxel.z) + 0.5F};
  }

  CENOTE_ANYWHERE static float dot(const Triple<float>& one, const Triple<float>& other) {
    return one.x * other.x + (one.y * other.y + one.z * other.z);
  }

  CENOTE_ANYWHERE int8_t evidence_at(size_t brick, const Triple<int32_t>& voxel) const {
    const Triple<int32_t> bricks{3, 3, 3};
    if (!is_inside(brick_holding(voxel), bricks)) return 0;
    const size_t number = around[brick * kBricksAround + index_among(brick_holding(voxel), bricks)];
    return source[number * kBrickVoxels + place_in_brick(voxel)];
  }

  CENOTE_ANYWHERE bool lands_in(const Triple<int32_t>& target, const Triple<int32_t>& voxel,
                                const Triple<float>& shift) const {
    Triple<float> offset = centre_of(voxel);
    for (int axis = 0; axis < 3; ++axis) offset[axis] -= shift[axis];
    for (int axis = 0; axis < 3; ++axis) {
      const Triple<float> column{rotation.x[axis], rotation.y[axis], rotation.z[axis]};
      if (floor_of(dot(column, offset)) != target[axis]) return false;
    }
    return true;
  }
};

}  // namespace cenote
