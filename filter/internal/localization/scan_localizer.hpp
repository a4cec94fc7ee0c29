#pragma once

#include "cenote/filter/internal/localization/localizer.hpp"

namespace cenote {

/// Searches the map for the latest scans, and then matches each keyframe to it.
std::unique_ptr<Localizer> make_scan_localizer(Octree map, const LocalizerConfig& config);

}  // namespace cenote
