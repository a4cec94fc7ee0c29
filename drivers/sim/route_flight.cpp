#include "cenote/drivers/sim/route_flight.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/planner/internal/space/sonar_free_space.hpp"

namespace cenote {

RouteFlight::RouteFlight(const World& world, const SimulatorConfig& config, Path route)
    : config_(config),
      route_(std::move(route)),
      simulator_(world, config, level_pose(route_.front(), 0)),
      pilot_(config.vehicle, simulator_.truth().back().pose) {}

void RouteFlight::fly_lap(const std::function<void(const Frame&)>& take) {
  Path path = pilot_.path();
  path.insert(path.end(), route_.begin(), route_.end());
  const Heading heading{.rate = config_.sensor.view.is_sparse
                                    ? std::optional(sweeping_rate(config_.vehicle))
                                    : std::nullopt};
  const auto step = [&] {
    take(simulator_.sense());
    simulator_.step(pilot_.steer(simulator_.truth().back().pose, simulator_.period(), heading));
  };
  while (heading.rate && simulator_.time() * *heading.rate < kFirstSweep) step();
  for (pilot_.follow(path); !pilot_.has_arrived();) step();
}

Path read_route(const FilePath& path) {
  Path route = read_cloud(path).points;
  const auto is_elsewhere = [&](const Vector3& point) {
    return (point - route.front()).norm() > 1e-3;
  };
  if (std::ranges::none_of(route, is_elsewhere))
    throw InputError(path, "a route needs at least two points");
  return route;
}

}  // namespace cenote
