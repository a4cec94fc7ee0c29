#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/segslam/internal/belief_entropy.hpp"

namespace cenote {

class Coverage;

/// The text of entropy.csv. `times` (s) are by scan.
std::string entropy_table(std::span<const MapGrowth> growth, std::span<const double> times);

/// These two are for a simulation that ended after `seconds`.
std::string coverage_table(const Coverage& coverage, double seconds);
Facts coverage_facts(const Coverage& coverage, double seconds);

}  // namespace cenote
