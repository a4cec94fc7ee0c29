#pragma once

#include <string>
#include "cenote/drivers/results/scene.hpp"

namespace cenote {

/// A robot's colour, as 0xRRGGBB.
uint32_t teammate_colour(size_t number);

/// A PNG image of the map from above and from the side, coloured by height. The last track is the
/// one that stands out.
std::string map_picture(const Octree& map, const std::vector<Track>& tracks,
                        std::span<const Landmark> landmarks, const std::string& title,
                        const std::string& caption);

}  // namespace cenote
