#pragma once

#include "cenote/drivers/results/scene.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/segslam/slam.hpp"

namespace cenote {

/// Has SLAM match its segments to the aerial image that the settings name, and writes the image's
/// edges into the folder. Returns nothing if they name none.
std::optional<Backdrop> use_aerial_image(const Settings& settings, Slam& slam,
                                         const FilePath& folder);

}  // namespace cenote
