#pragma once

#include "cenote/filter/internal/localization/prior_map.hpp"

namespace cenote {

/// Robots that follow each other round a 120 m loop among 40 landmarks, with a prior map whose
/// error is drawn from its own covariance: 0.15 m, shared with neighbours.
struct LandmarkLoop {
  LandmarkLoop(size_t robots, int laps, uint64_t seed);

  PriorMap prior;
  Eigen::VectorXd true_places;
  std::vector<LevelEstimate> starts;
  std::vector<std::vector<LevelStep>> steps;  ///< by step and robot
  std::vector<Eigen::VectorXd> true_poses;    ///< after each step, of all the robots together
};

}  // namespace cenote
