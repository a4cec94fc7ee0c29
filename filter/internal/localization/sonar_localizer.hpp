#pragma once

#include "cenote/filter/internal/localization/localizer.hpp"

namespace cenote {

/// Monte Carlo localisation by casting, over x, y and yaw. Depth and tilt are measured.
std::unique_ptr<Localizer> make_sonar_localizer(Octree map, const LocalizerConfig& config);

}  // namespace cenote
