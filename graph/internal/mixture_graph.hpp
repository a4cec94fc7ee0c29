#pragma once

#include "cenote/core/internal/mode.hpp"
#include "cenote/graph/internal/range_factors.hpp"

namespace cenote {

/// A measurement of one node's pose from another, which may allow several answers.
struct MixtureConstraint {
  size_t from = 0;
  size_t to = 0;
  std::vector<Mode> modes;
  bool is_doubtful = false;  ///< none of them need be right
};

struct MixtureGraph {
  Motion motion = Motion::free;
  std::vector<Pose> world_from_node;
  std::vector<bool> is_fixed;  ///< each connected part needs one such node
  std::vector<MixtureConstraint> constraints;
  std::vector<RangeFactor> range_factors = {};
};

enum class MixtureMethod {
  blending,     ///< all modes pull, each by how likely it is where the nodes are (Reid's COMBO)
  max_mixture,  ///< only the likeliest of them does (Olson and Agarwal)
  unimodal,     ///< only the heaviest does, wherever the nodes are
};

/// Each mixture first pulls as one broad Gaussian, and then by its modes. Doubtful constraints that
/// end with no mode near are left out, for this solution only.
void optimize(MixtureGraph& graph, MixtureMethod method);

/// Whether the nodes are near any of its modes.
bool is_active(const MixtureGraph& graph, const MixtureConstraint& constraint);

}  // namespace cenote
