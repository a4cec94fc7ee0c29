#pragma once

#include "cenote/drivers/sim/simulator.hpp"

namespace cenote {

/// How much of a world some robots have had in view, worked out from their true paths.
class Coverage {
 public:
  /// Draws 10,000 points from the space that the first robot's body could reach. For a wheeled
  /// robot, that is the space that the default drone could.
  Coverage(const World& world, const std::optional<Box>& bounds,
           std::span<const Simulator* const> robots);

  /// The share of the points that a sensor has had in range, in view and in line of sight.
  double seen_by(double time) const;
  /// Infinite if it never came to that.
  double time_to_see(double share) const;
  /// The share that the default lidar would have seen, which tells whether the robots got
  /// everywhere.
  double seen_all_round() const { return seen_all_round_; }

 private:
  std::vector<double> times_seen_;  // s, rising
  double seen_all_round_ = 0;
};

}  // namespace cenote
