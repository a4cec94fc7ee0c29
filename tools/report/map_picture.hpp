#pragma once

#include <string>

#include "cenote/octree/octree.hpp"

namespace cenote {

struct Track {
  std::string label;
  Trajectory poses;
  bool is_teammate = false;  ///< one of several robots, which all stand out alike
};

/// As 0xRRGGBB.
uint32_t teammate_colour(size_t number);

/// A PNG image of the map from above and from the side, coloured by height. The last track is the
/// one that stands out.
std::string map_picture(const Octree& map, const std::vector<Track>& tracks,
                        const std::string& title, const std::string& caption);

}  // namespace cenote
