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

struct OrdersConfig {
  size_t most_areas = 100;
  double area_height = 40;    ///< m, for an area that was given none
  double drawn_voxels = 400;  ///< around the robot, in which areas are drawn into the map
  double stand_voxels = 8;    ///< from a goal where the vehicle does not fit, at which it may stop
  double floor_gap = 1.3;     ///< m between the heights of a wheeled robot's goal and of its roof
  double approach = 2;        ///< roadmap spacings from a goal, at which its path is made again
  double settling = 1.5;      ///< s for which it waits to close the last voxel
  int most_failures = 20;     ///< of paths to one goal
  /// Of the straight way on from a frontier to an unseen goal, since the true way is longer.
  double unseen_stretch = 2;
};
inline constexpr OrdersConfig kOrders;

struct PatchesConfig {
  size_t most = 50;
  double sight_voxels = 50;  ///< within which every scan crosses most voxels
  double depth_voxels = 5;   ///< short of its middle, at which a line of sight may end
  double seen_after = 2;     ///< s, in which a firm voxel is overturned
  size_t most_nodes = 24;    ///< of the roadmap around a change, that are linked afresh at once
  size_t scans_between_rethinks = 8;
};
inline constexpr PatchesConfig kPatches;

struct EvasionConfig {
  double farthest = 8;  ///< m from which a moving object matters
  double step = 0.1;    ///< s between predictions
  int steps = 25;
  double delay = 0.25;              ///< s by which the vehicle trails its plan
  double acceleration_share = 0.6;  ///< of the vehicle's, that is counted on
  double gap = 0.35;                ///< m that it wants to keep
  double doubt = 0.15;              ///< m/s by which a predicted course may be out
  double walking_speed = 1.7;       ///< m/s, at which a slower object may yet set off any way
  double setting_off_share = 0.45;  ///< of that, which is allowed for
  double discount = 1;              ///< s over which a danger loses most of its weight
  double tolerated = 0.002;         ///< cost below which it keeps its course
  double escape_cost = 0.01;        ///< of leaving its path
  double escape_length = 3;         ///< m
  size_t escapes_tried = 4;         ///< of the best, for which a path is searched
  double least_escape_time = 0.5;   ///< s before it plans its way again
  double walker_height = 0.8;       ///< m, from which a new object is taken to move, once any has
  double seconds_ahead = 1.5;       ///< of an unplaced robot's course that is left free
};
inline constexpr EvasionConfig kEvasion;

struct FormationConfig {
  double hover_radii = 7.5;     ///< between neighbours
  double wheeled_radii = 4;     ///< the same, of the sphere around a wheeled vehicle
  double cruise_share = 0.5;    ///< of the top speed, which leaves followers some to catch up with
  double slowest_share = 0.15;  ///< of that, while it waits for a straggler
  double tolerated_lag = 0.3;   ///< spacings behind its place, beyond which the leader slows
  double stiffness = 1.2;       ///< 1/s, with which a follower is drawn to its place
  double seconds_ahead = 1.3;   ///< to the place that it makes a path to
  double look_spacings = 3.5;   ///< ahead of the leader, in which the shape must fit
  double change_share = 0.65;   ///< of the cruising speed, at which places move along the route
  double stagger_share = 0.7;   ///< of the change to a chain, by which the places are in file
  double clear_seconds = 1;     ///< for which the shape must fit before it spreads out
  double least_gap = 0.25;      ///< m at which one robot stops for another
};
inline constexpr FormationConfig kFormation;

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
