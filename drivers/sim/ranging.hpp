#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/readings.hpp"

namespace cenote {

/// Simulated ultra-wideband radios, as Boroson (2022) measured them. Rock does not stop them.
struct RangingConfig {
  std::vector<double> beacons;  ///< x, y and z of each
  bool between_robots = false;
  double sigma = 0.02;      ///< m
  double truncation = 0.1;  ///< share of the readings that lose their fraction of a metre
  double reach = 100;       ///< m
};

Fields fields_of(RangingConfig& config);

/// A measured range; nothing beyond the radios' reach.
std::optional<RadioRange> range_to(std::string other, double distance, const RangingConfig& config,
                                   Random& random);
std::vector<RadioRange> ranges_to_beacons(const Vector3& from, const RangingConfig& config,
                                          Random random);

}  // namespace cenote
