#pragma once

#include <cstddef>

namespace cenote {

// The search for earlier places.

struct LoopCloserConfig {
  double sigmas_searched = 3;             ///< of the predicted drift
  double matchable_voxels = 5;            ///< plain matching converges from this far
  double local_views = 8;                 ///< in the map that is searched for
  double sparse_views_followed = 3;       ///< matched as one, where the place is known
  double camera_sigmas = 1.5;             ///< by which a narrow view may correct the pose
  double widest_voxels = 250;             ///< of a search each way, which bounds its time
  size_t segments_in_tracking_map = 2;    ///< the latest, which tracking matches against already
  size_t keyframes_between_searches = 3;  ///< since a search takes several frames' time
  size_t searched_in_turn = 3;            ///< the nearest candidates, which take turns
  size_t loops_for_a_keyframe = 2;        ///< the nearest segment and the oldest
  double about_as_near_voxels = 15;       ///< within which the oldest is preferred
  size_t searches_for_a_turn = 6;         ///< on other islands, when a log may start anywhere
  size_t most_re_entries = 3;             ///< rival places that the particles can choose between
  size_t maps_kept = 16;                  ///< of closed segments, which bounds memory
  double borrowed_views = 5;  ///< from each neighbour, so that a segment's ends are well mapped
};
inline constexpr LoopCloserConfig kLoopCloser;

struct ClosureConsensusConfig {
  size_t least_views = 3;         ///< that agree, since two plain walls may by chance
  double most_degrees_apart = 5;  ///< a narrow view's heading errs by one or two
  size_t matches_kept = 24;       ///< about nine views' worth of searches
};
inline constexpr ClosureConsensusConfig kClosureConsensus;

struct ReEntryConfig {
  double odds_of_staying = 0.25;       ///< against a match's score
  double nats_for_a_perfect_scan = 4;  ///< of evidence for its topology
  double decisive_nats = 4;            ///< by which the winner must lead
};
inline constexpr ReEntryConfig kReEntry;

struct RivalClosuresConfig {
  double least_known = 0.2;  ///< share of a view's walls that the old map knows, for it to count
  double usual_conflict =
      0.12;                     ///< share of those in its free space, from noise and what has moved
  double most_conflict = 0.35;  ///< that one view counts for, so that none decides alone
  double refuting_conflict = 0.6;  ///< beyond the usual, summed over the latest views
  /// With no firm match, after which drift could pass for a contradiction.
  size_t most_unconfirmed_views = 20;
  size_t most_views = 100;  ///< after which the matter rests
};
inline constexpr RivalClosuresConfig kRivalClosures;

struct ParticleCheckConfig {
  size_t cloud_size = 150;         ///< particles
  size_t rounds = 8;               ///< of weighing, over the recent keyframes
  double first_spread_voxels = 3;  ///< of the particles around the match
};
inline constexpr ParticleCheckConfig kParticleCheck;

}  // namespace cenote
