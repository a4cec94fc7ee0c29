#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// Weighing, keyframes and the count of particles.

struct WeighingConfig {
  /// That a scan counts as; neighbouring residuals share the map's errors, and weighing all would
  /// leave one survivor.
  double independent_points = 20;
  /// By which two particles' fits differ by chance. Less counts for nothing, so that they live on
  /// along a direction that the scans leave open.
  double noise_nats = 2;
  /// Of a sparse scan. Matching more takes a 2D log an eighth longer, and is no more accurate.
  size_t hits_for_each_matched = 5;
  /// That a sonar's beam counts as, since its neighbours share the map's errors.
  double share_of_a_beam = 0.5;
  /// Of the particles, towards a position fix; the others win if the map knows better.
  double share_that_is_pulled = 0.8;
  /// Voxels by which particles may disagree on a typical hit, and still count as one hypothesis.
  double alike_voxels = 0.5;
};
inline constexpr WeighingConfig kWeighing;

struct SparseWeighingConfig {
  double share_of_evidence = 0.4;  ///< since successive scans share the map's errors
  int degrees_of_freedom = 4;      ///< of Student's t, since odometry sometimes slips
};
inline constexpr SparseWeighingConfig kSparseWeighing;

/// What lasts of a keyframe's standard deviations.
struct DriftShares {
  double matched;      ///< along the directions that the scan measures
  double open;         ///< of the odometry's noise along the others, which is set generously
  double scale_error;  ///< above 1 where the matcher clings to the last view
};

// The shares were fitted to simulated runs, so that the pose's NEES is about right.
struct DriftConfig {
  DriftShares dense{0.08, 0.1, 0.85};  ///< all round, so that each scan is held by old surfaces
  DriftShares thin{0.35, 0.2, 2.2};    ///< a 3D scan that is not full, and has noisy normals
  DriftShares narrow{1.4, 0.2, 1.5};   ///< a camera, whose errors go the same way for many views
  DriftShares inertial{0.36, 1, 1};
  DriftShares unaided{0, 0.3, 0.6};  ///< a sonar's dead reckoning
  double sparse_share = 0.5;
  double unrecorded_share = 0.5;  ///< for the keyframes of state files before version 6
  double scale_error_lasts = 40;  ///< m of travel
};
inline constexpr DriftConfig kDrift;

struct KeyframesConfig {
  int most_scans_between = 30;  ///< so that a waiting robot still sees things move
  /// A scan with fewer adds little to the map, so more are taken.
  double hits_in_a_full_scan = 2000;
  /// Scans that an IMU bridges between an all-round sensor's keyframes, unless it travels this many
  /// times the usual spacing. Otherwise a shaken sensor would make a keyframe of every scan.
  int bridged_scans = 4;
  double bridged_spacings = 3;
};
inline constexpr KeyframesConfig kKeyframes;

struct ParticleCountConfig {
  double weigh_until = 0.6;        ///< share of the time budget
  double insert_until = 0.88;      ///< share of the time budget
  double aimed_for = 0.7;          ///< share of it that the next count should use
  double bin_voxels = 0.1;         ///< side of a bin of KLD sampling
  double bin_turn = radians(0.1);  ///< rad, likewise
  double most_growth = 1.5;        ///< factor for each keyframe
  double worth_a_change = 0.1;     ///< share of the count, since a change forces resampling
  double fewest = 2;               ///< particles, so that there is something to weigh
};
inline constexpr ParticleCountConfig kParticleCount;

struct MonteCarloConfig {
  size_t enough_for_moments = 500;  ///< draws, for the mean and the spread
  double least_alive = 0.2;  ///< share of the particles, so that one scan cannot settle the matter
  double jitter_share = 0.15;  ///< of the spread, added after resampling
  double bias_renewal = 0.2;   ///< share of each particle's bias that is drawn afresh then
};
inline constexpr MonteCarloConfig kMonteCarlo;

}  // namespace cenote
