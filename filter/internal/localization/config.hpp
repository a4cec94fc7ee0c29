#pragma once

#include <cstddef>

namespace cenote {

// Localisation in a frozen map.

struct PlaceSearchConfig {
  double thickest_wall_voxels = 5;      ///< of a beam's end, which may lie inside a wall
  double tile_voxels = 200;             ///< searched at once, which bounds memory
  size_t refined = 10;                  ///< the best peaks, which are matched thoroughly
  size_t keyframes_judged = 10;         ///< for each of those
  size_t beams_judged = 400;            ///< over all those keyframes
  size_t most_keyframes = 40;           ///< in the odometry's own map
  std::ptrdiff_t dropped_at_once = 10;  ///< so that it is seldom rebuilt
};
inline constexpr PlaceSearchConfig kPlaceSearch;

struct ScanLocalizerConfig {
  /// Of travel with no match to the map, after which the robot is lost.
  double farthest_unseen_voxels = 300;
  double least_search_agreement = 0.3;  ///< share of points on the map's surfaces
  /// Conflict allowed for each share of agreement beyond that.
  double conflict_for_agreement = 0.3;
  double least_margin = 0.15;              ///< in agreement less conflict, over the next best place
  double overwhelming = 0.85;              ///< margin that needs no second view
  double weak_rival = 0.5;                 ///< the most that the next best may have then
  double lever_voxels = 15;                ///< turns a rotation into a distance
  size_t points = 600;                     ///< matched for each keyframe
  size_t beams_judged = 100;               ///< to check that match
  double least_tracking_agreement = 0.25;  ///< share of those on the map's surfaces
  size_t beams_checked = 60;               ///< of each scan, for a contradiction
  double usual_conflict = 0.1;             ///< share of beams in conflict that raises no suspicion
  double share_if_unbroken = 0.5;  ///< of the suspicion, while the scans still fit each other
  double confirming_voxels = 25;   ///< of travel before a second view confirms a place
};
inline constexpr ScanLocalizerConfig kScanLocalizer;

struct SonarLocalizerConfig {
  size_t scans_to_judge_by = 12;     ///< the latest that were weighed
  double tight_voxels = 1.5;         ///< spread at which the particles may have converged
  int most_tries = 200;              ///< to draw a particle in free space
  int enough_with_a_heading = 2000;  ///< particles, if the heading is known
  size_t most_beams = 32;            ///< cast for each particle
  size_t most_scans_skipped = 10;    ///< while the view stays the same
  /// That a beam counts as, since its neighbours share the map's errors.
  double share_of_a_beam = 0.6;
  double aside_voxels = 5;            ///< to the places that must fit worse
  double clearly_worse = 5;           ///< nats
  int bearings = 8;                   ///< of those places
  size_t scans_for_a_verdict = 4;     ///< the latest, whose fit decides
  double inliers_to_converge = 0.75;  ///< share of all beams
  double inliers_to_stay = 0.55;      ///< share of the beams that the map knows about
};
inline constexpr SonarLocalizerConfig kSonarLocalizer;

}  // namespace cenote
