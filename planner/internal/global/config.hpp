#pragma once

#include <cstddef>

namespace cenote {

// The roadmap, the frontiers and the tour.

struct RoadmapConfig {
  double spacing_voxels = 16;      ///< between nodes, which is two blocks of the map
  double least_gap = 0.8;          ///< spacings between two nodes
  double farthest_new_node = 1.6;  ///< spacings from the node that adds it
  /// Spacings; it must reach every node that could make a new one redundant.
  double search_radius = 2.5;
  double own_radius = 0.8;  ///< spacings within which viewpoints belong to a node
  int large_change = 5000;  ///< voxels around a node that make it due at once
  int small_change = 150;  ///< voxels that make it due in time; noise changes a few with every scan
  size_t updates_for_a_round = 6;     ///< over which every node in range is checked once
  size_t long_ago = 30;               ///< updates after which a small change counts
  size_t updates_between_seeds = 10;  ///< between checks that the vehicle is on the roadmap
  double much_roomier = 0.3;          ///< gain in room, from 0 to 1, for which a node is moved
};
inline constexpr RoadmapConfig kRoadmap;

struct FrontiersConfig {
  /// Given to a close look, since thinly seen space and far ground stop no beam.
  double close_look_gain_voxels = 3000;
  size_t points_tried = 6;      ///< as viewpoints around a node
  double about_the_same = 0.7;  ///< share of its gain that a view must keep to count as confirmed
  double patch_ranges = 0.5;    ///< within which two views' foci are one cluster
  int failures_allowed = 5;     ///< paths that may fail before a place is given up
  double same_spot_voxels = 8;  ///< within which failures count for one place
};
inline constexpr FrontiersConfig kFrontiers;

struct ZonesConfig {
  double side_ranges = 0.9;    ///< of a zone, in the sensor's ranges
  double most_blocks = 20000;  ///< within bounds whose unseen space is all cut into zones
  double most_cells = 150;     ///< of their grid, since the distances between zones take cubic time
  size_t blocks_in_a_room = 200;  ///< that are followed behind a cluster otherwise
};
inline constexpr ZonesConfig kZones;

struct TourConfig {
  int restarts = 4;               ///< of the search for the best order
  size_t longest_moved_run = 3;   ///< stops
  double unseen_detour = 1.15;    ///< of a straight line through the unseen, for the walls in it
  int most_rounds = 6;            ///< of local improvement
  size_t most_stops = 32;         ///< of the nearest clusters, which bounds the time
  double shown_ranges = 0.8;      ///< within which a cluster's view takes in the zone behind it
  double least_zone_share = 0.2;  ///< of the largest's volume; a smaller one is seen in passing
  double turning_overrun = 1.3;   ///< of the time of a turn, for the looks aside on the way
  double usual_overrun = 1.3;     ///< of the time to finish, over that of the tour
  /// Weight of the mean wait for unseen volume against the tour's length, when time is short.
  double urgency = 5;
  double same_stop = 0.3;       ///< roadmap spacings within which a stop has not moved
  double worth_changing = 1.0;  ///< roadmap spacings that a new first stop must save
};
inline constexpr TourConfig kTour;

}  // namespace cenote
