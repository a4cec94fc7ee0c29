#include "cenote/planner/internal/navigator.hpp"

#include "cenote/planner/internal/hover_navigator.hpp"
#include "cenote/planner/internal/wheel_navigator.hpp"

namespace cenote {

std::unique_ptr<Navigator> make_navigator(const ExplorerConfig& config, double resolution,
                                          const Pose& start) {
  return config.vehicle.is_wheeled() ? make_wheel_navigator(config, resolution, start)
                                     : make_hover_navigator(config, resolution, start);
}

}  // namespace cenote
