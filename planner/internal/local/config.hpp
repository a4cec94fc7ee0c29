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
  double leaving_share = 0.6;     ///< of the margin, at most, at the start of a path
  double leaving_gain = 0.25;     ///< m of margin that each metre must win back, if it has less
  size_t wedged_states = 10;      ///< a search that runs out before these tries less margin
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
  double stride_voxels = 4;  ///< between the points of a beam that are looked up
  /// Into unseen space, beyond which an unknown wall has most likely stopped a beam.
  double likely_depth_voxels = 35;
  double same_place_voxels = 6;  ///< within which a view counts as taken already
  /// Times the least volume, for a flying camera, which must stop and turn for each nook.
  double camera_trip_cost = 2;
  /// rad above and below a 2D laser's plane that its view stands for.
  double planar_thickness = 0.3;
};
inline constexpr ViewGainConfig kViewGain;

struct YawPlannerConfig {
  double seconds_ahead = 1.6;  ///< of the path that is checked for near obstacles
  double step = 0.4;           ///< s between the places along the path for which a yaw is chosen
  int steps = 6;
  double final_seconds = 0.3;  ///< before the path's end, from which it just faces its goal's view
  double faces_early = 0.15;   ///< s before it must
  double view_memory = 5;      ///< s for which a view counts as recent
  /// Of the range, within which a point counts as seen whatever the heading.
  double beside_share = 0.1;
};
inline constexpr YawPlannerConfig kYawPlanner;

// Costs are in unseen blocks of the map.
struct YawSweepConfig {
  double yaw_rate_share = 0.9;  ///< of the top rate
  double discount = 0.9;        ///< for each step
  double later_share = 0.2;     ///< that a block counts for, if it still shows from the last place
  double turn_cost = 0.03;      ///< of one heading, which only settles ties
  double lateness_cost = 10;    ///< of each radian that would be missing at a deadline
  double in_view_share = 0.3;   ///< of the view's width, within which a yaw counts as faced
};
inline constexpr YawSweepConfig kYawSweep;

}  // namespace cenote
