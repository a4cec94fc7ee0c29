#pragma once

#include "cenote/team/internal/sharing/layout.hpp"

namespace cenote::team {

/// Two submaps to be matched, and where the second is thought to be.
struct Pairing {
  SubmapPair pair;
  std::optional<Pose> from_from_to;  ///< nothing if it may be anywhere
};

/// One way in which two islands may lie, with the votes of the matches between them.
struct Proposal {
  SubmapId first;
  SubmapId second;
  Pose first_from_second = Pose::Identity();
  bool holds_already = false;         ///< they were one island, and lie as it says
  size_t support = 0;                 ///< matches that agree with it
  size_t against = 0;                 ///< pairs that it lays on each other, and that conflict there
  std::vector<Pairing> untried = {};  ///< pairs that it lays on each other, whose votes it awaits
  std::vector<SubmapPair> searched = {};  ///< pairs for which a wide search found it
  size_t misses = 0;  ///< pairs that it lays on each other, and that did not match there
  bool has_wide_overlap = false;  ///< in one of its matches, with hardly any conflict
  bool is_carried = false;
};

/// Each match between two islands proposes how they lie, and the others vote (Lázaro, 2015). One
/// that was carried in the layout `before` stands until more votes are against it than for it.
/// The proposals with the most support come first.
std::vector<Proposal> proposals_for(const SubmapDatabase& database, const Layout& layout,
                                    const Layout& before, double resolution);

}  // namespace cenote::team
