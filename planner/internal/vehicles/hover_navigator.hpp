#pragma once

#include "cenote/planner/internal/vehicles/navigator.hpp"

namespace cenote {

std::unique_ptr<Navigator> make_hover_navigator(const ExplorerConfig& config, double resolution,
                                                const Pose& start);

}  // namespace cenote
