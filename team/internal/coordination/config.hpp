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
};
inline constexpr TeamworkConfig kTeamwork;

}  // namespace cenote::team
