#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// The table of landmarks that `localize.map` is, or that a run with no voxels holds; else empty.
FilePath landmark_map_of(const Settings& settings);
/// `cenote localize` in such a map.
Facts localize_among_landmarks(const Request& request, const FilePath& map);

}  // namespace cenote
