#pragma once

#include <cstddef>

namespace cenote::team {

// What a robot tells its team, and when.

struct TeamworkConfig {
  double usual_delay = 0.1;           ///< s from a teammate's scan until its heartbeat is heard
  double longest_guess = 1;           ///< s for which a silent teammate is taken to fly on
  double margin_voxels = 3;           ///< around a teammate, in which hits are dropped
  double rest = 4;                    ///< s at rest after which the open segment is shared
  double seconds_ahead = 1.5;         ///< of the path in a heartbeat
  size_t most_points = 4;             ///< of that path
  double seconds_between_solves = 1;  ///< which bounds the solver's share of the time
  double start_sigma_voxels = 0.1;    ///< of a known start
  size_t most_keyframes = 200;        ///< in one submap
  size_t most_readings = 10'000;      ///< in one batch, which keeps a message under its limit
  double least_step = 0.09;           ///< s between the points of a shared track
  double worth_telling = 0.1;         ///< voxels by which a summary must move to be sent again
  double near_voxels = 250;           ///< within which a teammate's submap counts as near
  double most_move_voxels = 2.5;      ///< by which such a one may move before all are redrawn
  size_t largest_inbox = 200;         ///< messages
  /// Voxels around a surface of a teammate's map, whose walls are thick, that show no change.
  int shared_tolerance = 3;
  size_t fewest_changed_voxels = 8;
  double change_margin_voxels = 6;  ///< around those, that are sent with them
  double seconds_between_changes = 0.2;
  double seconds_between_statuses = 1;
  double stale_lead = 1;  ///< s after which a follower stops
};
inline constexpr TeamworkConfig kTeamwork;

struct BaseTagsConfig {
  size_t sightings = 40;        ///< of each tag, with which the fit is made at once
  size_t fewest_sightings = 8;  ///< of a tag, for it to count
  double patience = 8;          ///< s after which fewer will do
  double least_spread = 0.3;    ///< m between the tags
  double sigma = 0.03;          ///< m, that is stated for a start that they give
};
inline constexpr BaseTagsConfig kBaseTags;

struct DispatchConfig {
  double resend_seconds = 0.5;
  double lost_after = 120;    ///< s of silence after which a robot's goal is free for others
  double longest_wait = 3;    ///< s for the roadmap to take in a robot's last submap
  double claim_ranges = 0.4;  ///< of the view, around a goal, in which no other is given
  double done_after = 3;      ///< s for which nothing must be left
  size_t nodes_for_a_step = 20;
  double seed_step_voxels = 3;  ///< by which each try at the roadmap's first node goes further
  double blind_stretch = 10;    ///< of a straight line to the roadmap, where no way to it is known
};
inline constexpr DispatchConfig kDispatch;

}  // namespace cenote::team
