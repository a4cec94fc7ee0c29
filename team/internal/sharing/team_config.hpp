#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/graph/internal/mixture_graph.hpp"
#include "cenote/keypoints/internal/recognizer.hpp"
#include "cenote/planner/internal/global/teammates.hpp"

namespace cenote::team {

enum class Sharing {
  full,       ///< every submap and constraint, and one solution that all take from the leader
  condensed,  ///< maps only where robots meet, and a summary of each robot's own graph
};

struct TeamConfig {
  Sharing sharing = Sharing::full;
  MixtureMethod optimizer = MixtureMethod::blending;
  Recognizer recognizer = Recognizer::search;
  double submap_voxels = 100;
  double search_voxels = 30;
  double search_degrees = 10;
  int candidates = 5;
  double matches_a_second = 1;
  double open_submap_seconds = 5;
  bool shares_changes = true;
  Formation formation = Formation::none;
};

Fields fields_of(TeamConfig& config);

/// What all members must have in common.
struct Basis {
  double resolution = 0;  ///< m
  Motion motion = Motion::free;

  bool operator==(const Basis&) const = default;
};

}  // namespace cenote::team
