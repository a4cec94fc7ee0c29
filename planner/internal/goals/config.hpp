#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// The choice of the next goal.

struct ClusterCheckConfig {
  int most_rounds = 4;   ///< of scoring again, if clusters turn out to be stale
  size_t confirmed = 6;  ///< the nearest clusters, which are scored against the newest map
};
inline constexpr ClusterCheckConfig kClusterCheck;

struct BallotConfig {
  double step_voxels = 2;    ///< to which a length along a path is found
  double sight_voxels = 25;  ///< within which the newest scans have redrawn what is in view
  double place_voxels = 10;  ///< between the points of a path that segments are chosen by
};
inline constexpr BallotConfig kBallot;

struct TourSelectorConfig {
  size_t nodes_scored = 20;      ///< of the RRT, as viewpoints
  double worth_changing = 0.15;  ///< bonus of the current goal, in the logarithm of the gain
  double discount = 2;           ///< of that logarithm, for each sensor range travelled
  double onward_share = 0.15;    ///< of the distance on to the next stop, which counts as travel
  double cramp_cost = 4;         ///< for a viewpoint right at a wall
  size_t options_voted_on = 4;   ///< the best paths, which are checked in the map samples
  double risk_cost = 5;  ///< in the logarithm of the gain, for a path that fails in every sample
  double local_ranges = 1.5;  ///< sensor ranges within which the RRT takes over from the roadmap
};
inline constexpr TourSelectorConfig kTourSelector;

struct RevisitConfig {
  /// Driven along an old track, since recognition takes several keyframes.
  double overlap_voxels = 60;
  double least_short_cut = 3;  ///< the way along the chain of segments, over that by the roadmap
  /// Of the robot's drift since a visit, by which closing that loop sharpens its average wall.
  double sharpened_share = 0.15;
  double closed_sigma_voxels = 0.5;  ///< of the robot's place after a closure
  double start_sigma_voxels = 2;     ///< above which a robot that has come home makes sure of it
  double near_start_spacings = 2;    ///< of the roadmap, within which it decides that
  int width_beams = 32;              ///< cast to find how wide the space is
};
inline constexpr RevisitConfig kRevisit;

struct LoopPredictionConfig {
  double longest_loop_voxels = 200;  ///< of the old track that is tried at a frontier
  size_t segments_drawn_from = 12;   ///< the latest, which are the likeliest to resemble this place
  /// Of `revisit_voxels`. A robot that is surer than that of a place leads no loop to it.
  double least_doubt_share = 0.5;
  double least_saving = 2.5;  ///< the way round by the roadmap, over that by the predicted loop
  int trials = 150;           ///< random placements at one frontier
  size_t enough = 3;          ///< predictions after which the trials end
  /// rad; a side opening is first seen at a slant, and known walls refute wrong guesses.
  double yaw_sigma = radians(30);
  /// At a frontier whose loop cannot be driven, since finding that out is slow.
  double chance_of_another_try = 0.6;
  double start_sigma_voxels = 4;  ///< of a placement's start
};
inline constexpr LoopPredictionConfig kLoopPrediction;

struct LandmarkSearchConfig {
  double spacings_searched = 2;  ///< around a target, for a place that shows it
  double least_room = 0.3;       ///< from 0 to 1, at that place
  double drift = 0.5;            ///< m between two sightings of one thing
  int most_approaches = 4;       ///< before a target is given up
  double spare_seconds = 15;     ///< allowed beyond the travel, to read it
};
inline constexpr LandmarkSearchConfig kLandmarkSearch;

struct NextBestViewConfig {
  double discount = 0.5;   ///< 1/m at 0.1 m voxels, as published
  double edge_voxels = 8;  ///< shorter steps, such as a rover's, count as one edge
};
inline constexpr NextBestViewConfig kNextBestView;

}  // namespace cenote
