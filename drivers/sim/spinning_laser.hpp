#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/files/spin_table.hpp"
#include "cenote/drivers/sim/world.hpp"

namespace cenote {

/// One full turn of a 270° laser that rolls about its x axis, at 40 sweeps a second and half a turn
/// a second, with 1 cm of noise. As in a real log, all beams of a sweep carry the roll at its
/// start.
std::vector<SpinReading> spin_readings(const World& world, const Pose& world_from_hub,
                                       const Pose& mount_from_laser, Random random);

}  // namespace cenote
