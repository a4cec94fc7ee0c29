#pragma once

#include <cstdint>

namespace cenote {

/// Where and why a cast ray stopped.
struct RayEnd {
  enum class Cause : int32_t { out_of_range, occupied, unknown };

  float range = 0;  ///< m, to where the ray enters the voxel that stops it
  Cause cause = Cause::out_of_range;
};

}  // namespace cenote
