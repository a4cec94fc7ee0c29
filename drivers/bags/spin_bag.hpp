#pragma once

#include "cenote/drivers/files/log.hpp"
#include "cenote/match/internal/spin_calibration.hpp"

namespace cenote {

/// The first few hundred thousand beams of a bag's LaserScan topic, each where tf has the laser at
/// that beam's own instant.
std::vector<SpinBeam> read_spin_bag(const FilePath& path, LogOptions options);

}  // namespace cenote
