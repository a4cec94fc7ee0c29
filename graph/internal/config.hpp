#pragma once

#include <cstddef>

namespace cenote {

// Filtering a graph, learning its noises, and placing radios.

struct GraphFilterConfig {
  double gate_sigmas = 2.7;   ///< beyond which a doubtful factor counts for less
  double misfit_memory = 10;  ///< independent factors over which the share of those is taken
  /// A noise's logarithm steps by this over its count of samples, within the two bounds below.
  double noise_gain = 3;
  double least_noise_step = 0.005;
  double most_noise_step = 0.2;
};
inline constexpr GraphFilterConfig kGraphFilter;

struct NoiseLearningConfig {
  int probes = 6;                ///< random vectors that estimate each noise's redundancy
  double prior_samples = 2;      ///< that say that a scale is right as it stands
  double most_change = 3;        ///< of a scale in one round
  double settled_change = 1.15;  ///< under which no more rounds are needed
  int most_rounds = 6;
  int iterations = 10;  ///< of the solver in each round
};
inline constexpr NoiseLearningConfig kNoiseLearning;

/// What is assumed of radios before they have been calibrated, as standard deviations.
struct RadioPriorConfig {
  double scale = 0.05;
  double unsurveyed_scale = 0.3;  ///< With no survey, the robot's motion should give the scale.
  double bias = 0.2;              ///< m
  double first_noise = 0.3;       ///< m, until the ranges have shown theirs
  size_t ranges_to_place = 60;    ///< the latest, from which an anchor is first placed
  size_t fewest_to_place = 8;
};
inline constexpr RadioPriorConfig kRadioPrior;

struct TrilaterationConfig {
  int starts = 12;
  int iterations = 15;
  /// Sigmas of a range, squared, by which the best place must beat any other that is apart from it.
  double least_lead = 25;
  double most_error_share = 0.1;  ///< of the distance, as the sigma of a place that is sure
};
inline constexpr TrilaterationConfig kTrilateration;

}  // namespace cenote
