#include "cenote/planner/internal/vehicles/navigator.hpp"

#include "cenote/planner/internal/vehicles/diff_navigator.hpp"
#include "cenote/planner/internal/vehicles/hover_navigator.hpp"
#include "cenote/planner/internal/vehicles/wheel_navigator.hpp"

namespace cenote {

std::unique_ptr<Navigator> make_navigator(const ExplorerConfig& config, double resolution,
                                          const Pose& start, const Sensing& sensing) {
  if (!config.vehicle.is_wheeled()) return make_hover_navigator(config, resolution, start);
  return config.vehicle.is_differential()
             ? make_diff_navigator(config, resolution, start, sensing)
             : make_wheel_navigator(config, resolution, start, sensing);
}

}  // namespace cenote
