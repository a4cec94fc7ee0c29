#pragma once

#include "cenote/device/internal/device.hpp"
#include "cenote/octree/internal/evidence_tree.hpp"

namespace cenote {

template <typename Vector>
Triple<typename Vector::Scalar> triple_of(const Vector& vector) {
  return {vector.x(), vector.y(), vector.z()};
}

/// The source bricks that one target brick of a merge overlaps. A turned brick spans at most three
/// each way.
struct SourceBricks {
  Point shift;                    ///< of the target's corner from the first's, in voxels
  std::array<Handle, 27> leaves;  ///< x fastest
};

/// False if there is no device for it, and then `values` are as they were.
bool resample_on_device(std::span<const SourceBricks> around,
                        const Eigen::Matrix3f& source_from_target, std::span<BrickValues> values);

/// The range (m) to the first obstacle along each unit direction from each sensor in turn; negative
/// if there is none within `max_range`. It is empty if there is no device for it.
std::vector<float> cast_on_device(const Octree& map, std::span<const Pose> map_from_sensors,
                                  std::span<const Point> directions, double max_range);

}  // namespace cenote
