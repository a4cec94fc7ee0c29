#pragma once

#include <cstddef>

namespace cenote {

// The navigators. The limits on searches keep a plan within one frame.

struct HoverNavigatorConfig {
  double longest_edge_voxels = 15;  ///< of the RRT
  size_t most_regions = 2500;       ///< that a search for a path may visit
  double seconds_ahead = 1.5;       ///< of the path that is checked for cramped places
  /// With less room than this, the path is bent away from the wall.
  double cramped_clearances = 1.5;
};
inline constexpr HoverNavigatorConfig kHoverNavigator;

struct DiffNavigatorConfig {
  double longest_tiles = 80;  ///< of a path
};
inline constexpr DiffNavigatorConfig kDiffNavigator;

struct WheelNavigatorConfig {
  double longest_tiles = 80;          ///< of a path
  size_t most_states = 1200;          ///< that a search for one may expand
  size_t most_states_at_rest = 4000;  ///< once it has been shut in, and may need many reversals
};
inline constexpr WheelNavigatorConfig kWheelNavigator;

}  // namespace cenote
