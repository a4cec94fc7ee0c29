#pragma once

#include <cstddef>

namespace cenote {

// Local search and the scoring of views.

struct RrtConfig {
  int sample_tries = 30;  ///< to draw a free point, since most of a box around a tunnel is rock
};
inline constexpr RrtConfig kRrt;

struct ArcSearchConfig {
  int sectors = 24;         ///< headings that the search tells apart
  int steps = 2;            ///< tiles driven in one expansion
  double reverse_cost = 2;  ///< of a metre backwards, in metres forwards
  double greed = 1.6;  ///< weight of the distance left, which trades length for speed of search
  double share_reversing = 0.15;  ///< of a tree's arcs
  size_t most_steps = 12;         ///< tiles in one of those
};
inline constexpr ArcSearchConfig kArcSearch;

struct LegSearchConfig {
  double cramped_cost = 2;  ///< extra length of a step with no room to spare, as a share
  double entry_tiles = 3;   ///< from the start to where it joins the path
  /// Blocked short cuts in a row after which no farther one is tried.
  size_t failures_to_give_up = 4;
  double longest_leg_tiles = 8;  ///< of one edge of a tree
};
inline constexpr LegSearchConfig kLegSearch;

struct PathSmoothingConfig {
  double step = 0.1;  ///< s between the points of a curve
  /// Less than the follower allows, so that it need not slow down.
  double acceleration_share = 0.82;
};
inline constexpr PathSmoothingConfig kPathSmoothing;

struct PathQueryConfig {
  size_t most_states = 2'000'000;  ///< of a wheeled vehicle's search, which bounds its memory
  int most_rounds = 60;            ///< of replanning around the obstacles of a failing sample
  double piece_voxels = 10;        ///< of a path that one keyframe's warp carries
  double risk_margin_voxels = 24;  ///< around a path, within which risks are worked out
};
inline constexpr PathQueryConfig kPathQuery;

struct ViewGainConfig {
  /// Farther out, the gaps between a sensor's beams look like unseen space.
  double farthest_voxels = 60;
  double same_place_voxels = 6;  ///< within which a view counts as taken already
  /// Times the least volume, for a flying camera, which must stop and turn for each nook.
  double camera_trip_cost = 2;
  /// rad above and below a 2D laser's plane that its view stands for.
  double planar_thickness = 0.3;
};
inline constexpr ViewGainConfig kViewGain;

struct YawPlannerConfig {
  double stops_early = 1.5;  ///< stopping times before the end at which the final turn must be done
  double seconds_ahead = 1.6;  ///< of the path that is checked for near obstacles
  /// Share of the sensor's range along the path, to where headings are scored.
  double scored_ahead = 0.15;
  double discount = 1.1;          ///< of the gain, for each radian of turn
  double least_gain_share = 0.1;  ///< of the gain that is worth a trip
  double view_memory = 5;         ///< s for which a view counts as recent
  /// Of the range, within which a point counts as seen whatever the heading.
  double beside_share = 0.1;
};
inline constexpr YawPlannerConfig kYawPlanner;

}  // namespace cenote
