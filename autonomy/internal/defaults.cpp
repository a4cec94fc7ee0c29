#include "cenote/autonomy/internal/defaults.hpp"

#include <cmath>

namespace cenote {
namespace {

double resolution_for(const Vehicle& vehicle) {
  if (!vehicle.is_wheeled()) return vehicle.radius / 2;
  const double size =
      vehicle.is_differential() ? std::hypot(vehicle.length, vehicle.width) / 2 : vehicle.width;
  return std::round(size / 6e-3) / 1e3;
}

}  // namespace

SlamConfig with_defaults_for(const ExplorerConfig& explorer, SlamConfig slam,
                             std::span<const Frame> first) {
  if (slam.resolution == 0) slam.resolution = resolution_for(explorer.vehicle);
  if (slam.max_range == 0) slam.max_range = explorer.view.range;
  if (!slam.scenery) slam.scenery = Scenery::changing;
  if (first.empty()) return slam;
  const bool was_open = !slam.motion;
  slam = with_defaults_from(slam, first);
  // The odometry that a vehicle is steered by knows which way is down, and the planner's z must
  // stay up.
  if (was_open && slam.motion == Motion::free && first.front().odometry_from_body)
    slam.motion = Motion::gravity;
  return slam;
}

}  // namespace cenote
