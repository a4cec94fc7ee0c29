#pragma once

#include "cenote/team/internal/sharing/layout.hpp"

namespace cenote::team {

/// Finds the islands afresh from the votes, and solves their graphs from where they were. So a join
/// lasts only as long as the evidence for it.
Layout arranged(const SubmapDatabase& database, const Layout& before, const Basis& basis,
                MixtureMethod method);

/// As `arranged`, for a follower, which holds the `pinned` submaps and their islands as it was
/// told.
Layout arranged_around(const std::set<SubmapId>& pinned, const SubmapDatabase& database,
                       const Layout& before, const Basis& basis, MixtureMethod method);

}  // namespace cenote::team
