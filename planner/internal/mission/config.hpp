#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// The mission and active localisation.

struct MissionConfig {
  double path_horizon = 6;  ///< roadmap spacings of a long way that are made into a path
  /// Of the roadmap, linked for each frame, which bounds a frame's time.
  size_t nodes_for_a_scan = 6;
  size_t views_for_a_scan = 8;  ///< scored for each frame, likewise
  double facing = radians(3);   ///< rad within which a view counts as faced
  double spent_share = 0.2;     ///< of a goal's first gain, below which it is dropped
  double stuck_after = 5;       ///< s without a plan
  double stalled_after = 60;    ///< s with plans that get nowhere
  double shut_in_after = 1.5;   ///< s without a plan, after which narrow gaps are tried
  double move_home_after = 3;   ///< s without a plan, in which the map may yet open a way
  double home_spacings = 2;     ///< of the roadmap, by which home may move
  /// Replanning searches the whole roadmap, so it waits one spacing of travel for each so many
  /// nodes.
  double nodes_for_a_spacing = 6000;
  /// s of idling after which a team's robot stops waiting for its roadmap.
  double longest_wait = 1;
  double mean_speed_share = 0.75;   ///< of the top speed, on the way home
  double penalty_spacings = 50;     ///< added to a way that shut the robot in
  double least_room_ahead = 0.02;   ///< m, so that it always creeps on
  double least_advance_voxels = 4;  ///< that is worth making along a path that is not safe
  double detour_cell_risk = 0.1;  ///< share of the map samples above which a detour avoids a voxel
  double longest_detour = 2;      ///< times the length of the path
  /// Times of a half turn after which a robot that can reach no view safely takes the risk.
  double most_patiences = 3;
  /// Area of a border with unseen space that is worth looking for narrow gaps to.
  double large_border_voxels = 200;
  double border_spacings = 2;  ///< around such a border, where narrow gaps are looked for
  /// s between the starts of robots that cannot place each other, since one at rest may pass for a
  /// pillar.
  double start_interval = 2;
  double reaction = 0.2;  ///< s until a teammate hears of this robot's move, and acts
};
inline constexpr MissionConfig kMission;

struct MovingObjectsConfig {
  double farthest_voxels = 80;  ///< from the sensor
  double clear_voxels = 2;      ///< around a hit, all known to be free, for it not to be on a wall
  size_t most_hits = 2000;      ///< that are grouped, which bounds the time
  double gap_voxels = 4;        ///< between the hits on one object
  size_t fewest_hits = 2;       ///< on an object
  double largest_voxels = 12;   ///< in radius; a larger one is a wall that the map has misplaced
  double map_age = 1;           ///< s between the copies of the map that scans are compared with
  double fastest = 3;           ///< m/s by which an object may stray from its predicted course
  double smoothing = 0.2;       ///< s over which its velocity is averaged
  double memory = 0.8;          ///< s for which one that is out of sight is taken to go on
  double seconds_ahead = 1.5;   ///< of its course that is left free, if it has the right of way
};
inline constexpr MovingObjectsConfig kMovingObjects;

struct ActiveLocalizerConfig {
  size_t leg_headings = 8;       ///< evenly spaced
  double leg_voxels = 60;        ///< the length of a leg
  double least_incidence = 0.1;  ///< cosine below which a beam is too grazing to refine
  size_t most_legs = 20;         ///< before it gives up
  size_t hypotheses = 30;        ///< of the pose, drawn from the localiser
  double shortest_share = 0.15;  ///< of a full leg; a shorter one is not taken
  int steps = 20;                ///< in which a leg is checked for obstacles
  int stops_in_a_leg = 5;        ///< at which ranges are predicted
  int legs_ahead = 4;            ///< over which those count, so that it can cross a plain
  double discount = 0.35;        ///< for each leg
  size_t beams = 16;             ///< predicted at each stop
  double noise_share = 0.006;    ///< of a range, from the errors of the map
  /// Of a range; more adds little, or one grazing beam would outvote all.
  double saturating_share = 0.03;
};
inline constexpr ActiveLocalizerConfig kActiveLocalizer;

}  // namespace cenote
