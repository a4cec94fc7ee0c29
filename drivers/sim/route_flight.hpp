#pragma once

#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/internal/control/hover_follower.hpp"

namespace cenote {

/// Flies a simulated robot along a fixed route. The pilot stands for a person and sees the truth,
/// so every method gets the very same scans.
class RouteFlight {
 public:
  RouteFlight(const World& world, const SimulatorConfig& config, Path route);

  /// From wherever it is. Every frame goes to `take`. A sonar starts by turning on the spot, as an
  /// explorer does.
  void fly_lap(const std::function<void(const Frame&)>& take);
  const Simulator& simulator() const { return simulator_; }

 private:
  SimulatorConfig config_;
  Path route_;
  Simulator simulator_;
  HoverFollower pilot_;
};

/// Rows of x y z.
Path read_route(const FilePath& path);

}  // namespace cenote
