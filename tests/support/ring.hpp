#pragma once

#include "cenote/tests/support/scenes.hpp"

namespace cenote {

/// A 2D laser driven round a cluttered corridor that rings a block, 44 m a lap, with drifting
/// odometry. Scans are quick to match, so tests can afford whole loops.
Drive drive_round_ring(double laps);

/// The laser goes dark for a stretch, during which the odometry errs.
Drive with_blackout(Drive drive, size_t first, size_t count, const Pose& error_in_a_step);

}  // namespace cenote
