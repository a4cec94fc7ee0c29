#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

/// Returns each cone of a sonar's scan as a bundle of thin rays, about one for each voxel at its
/// far end.
Scan bundled(const Scan& scan, double resolution, double max_range);

}  // namespace cenote
