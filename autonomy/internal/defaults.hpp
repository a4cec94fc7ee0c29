#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// Fills in what `slam` leaves open, for a robot that explores. Voxels are a fraction of the
/// vehicle's size, so that it can tell which gaps it fits. The rest follows the `first` frames as
/// in a replay, and stays open if there are none.
SlamConfig with_defaults_for(const ExplorerConfig& explorer, SlamConfig slam,
                             std::span<const Frame> first);

}  // namespace cenote
