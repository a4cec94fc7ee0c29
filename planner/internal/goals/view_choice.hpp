#pragma once

#include "cenote/planner/internal/goals/ballot.hpp"
#include "cenote/planner/internal/local/view_gain.hpp"

namespace cenote {

/// A path to a view.
struct ViewOption {
  Path path;
  View view = {};
  double utility = 0;  ///< the logarithm of its gain in the best map, less its costs
};

struct ViewChoice {
  size_t option = 0;
  std::vector<int> votes;  ///< of every option
};

/// Tries each option in each sample, for whether the vehicle gets through and what it then sees.
/// The `robust` rule takes the safe option with the best expected gain for its risk, and the safest
/// if none is safe.
ViewChoice choose_view(std::span<const ViewOption> options, const Ballot& ballot,
                       const ViewGain& gain, Selection rule);

}  // namespace cenote
