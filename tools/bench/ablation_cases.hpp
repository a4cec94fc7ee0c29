#pragma once

#include <functional>
#include <string>

#include "cenote/planner/robot.hpp"

namespace cenote {

/// A setting in which the defaults are compared with something simpler.
struct AblationCase {
  std::string name;
  std::vector<std::string> settings;  ///< as key=value
  /// What the simpler side changes. If nothing, only the defaults run, for their NEES.
  std::vector<std::string> ablation;
  /// For a seed. Both sides get the very same scans along it.
  std::function<Path(uint64_t)> route;
};

std::vector<AblationCase> ablation_cases();

}  // namespace cenote
