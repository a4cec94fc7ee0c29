#pragma once

#include "cenote/team/internal/sharing/submap_database.hpp"

namespace cenote::team {

/// One constraint between two submaps, or from `kWorld`.
struct Measurement {
  SubmapId from;
  SubmapId to;
  std::vector<Mode> modes;
  bool is_doubtful = false;
};

/// What tracking alone says between a submap and the one before it, which it must have.
Mode odometry_of(const SubmapSummary& summary, const Basis& basis);
/// A robot's own closure, with no doubt but the drift within the two submaps.
Mode own_closure(const Pose& from_from_to, const Basis& basis);

/// What each robot has measured by itself, and the priors. These need no votes to be believed.
std::vector<Measurement> own_measurements(const SubmapDatabase& database, const Basis& basis);
/// The matches that fit.
std::vector<Measurement> matched_measurements(const SubmapDatabase& database);

}  // namespace cenote::team
