// The world, the simulator and the start that the settings describe.
#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/sim/body.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/drivers/sim/start.hpp"

namespace cenote {
namespace {

WorldChanges changes_of(const Settings& settings) {
  constexpr size_t kDoorNumbers = 8;
  const ExploreSettings& explore = settings.explore;
  if (explore.doors.size() % kDoorNumbers != 0)
    throw InputError("explore.doors",
                     "expected eight numbers for each: x0,y0,z0,x1,y1,z1,from,until");
  WorldChanges changes{.walkers = explore.walkers, .seed = settings.slam.seed};
  for (auto door = explore.doors.begin(); door != explore.doors.end(); door += kDoorNumbers)
    changes.doors.push_back({*box_of({door, door + 6}, "explore.doors"), door[6], door[7]});
  if (explore.start.size() >= 3)
    changes.start = Vector3(explore.start.data()) + roof_offset(settings.explorer.vehicle);
  changes.region =
      settings.explorer.bounds.value_or(grown(Box(Vector3::Zero()), 2 * kMaxCoordinate));
  return changes;
}

}  // namespace

std::unique_ptr<World> world_of(const Settings& settings) {
  const BuiltInWorld* built_in = built_in_world(settings.explore.world);
  std::unique_ptr<World> world = built_in != nullptr
                                     ? built_in->make(settings.slam.seed)
                                     : load_world(settings.explore.world, settings.input);
  if (settings.explore.has_open_sky) world->open_above();
  return world;
}

SimulatorConfig simulator_config_of(const Settings& settings) {
  return {settings.explorer.vehicle,
          settings.sensor,
          settings.explore.drift,
          settings.slam.seed,
          settings.explore.robot == RobotPreset::auv,
          settings.explore.fix_seconds,
          settings.explore.fix_sigma,
          settings.ranging,
          settings.tags,
          settings.explore.dynamics == Dynamics::real ? std::optional(settings.explore.real)
                                                      : std::nullopt,
          box_of(settings.explore.smoke, "explore.smoke"),
          changes_of(settings)};
}

Pose start_pose(const World& world, Settings& settings) {
  std::vector<double>& start = settings.explore.start;
  const std::optional<Box>& bounds = settings.explorer.bounds;
  const Vehicle& vehicle = settings.explorer.vehicle;
  const double radius = vehicle.is_wheeled() ? vehicle.length / 2 : vehicle.radius;
  const BuiltInWorld* built_in = built_in_world(settings.explore.world);
  if (start.empty() && built_in != nullptr &&
      (!bounds || bounds->contains(Vector3(built_in->start.data()))))
    start.assign(built_in->start.begin(), built_in->start.end());
  if (start.empty()) {
    const auto found = find_start(world, bounds.value_or(world.bounds()), radius);
    if (!found) throw InputError("found no room for the vehicle in this world; pass --start x,y,z");
    start.assign(found->begin(), found->end());
    start[2] -= roof_offset(vehicle).z();
    fmt::print(stderr, "starting at {},{},{}\n", start[0], start[1], start[2]);
  }
  if (start.size() != 3 && start.size() != 4)
    throw InputError("--start", "expected x,y,z or x,y,z,yaw");
  const Vector3 position(start.data());
  if (bounds && !grown(*bounds, vehicle.is_wheeled() ? 0 : -radius)
                     .contains(position + roof_offset(vehicle))) {
    throw InputError("--start", "the vehicle does not start inside --bounds");
  }
  if (built_in == nullptr && settings.input.is_checked &&
      is_in_closed_pocket(world, position + roof_offset(vehicle)))
    warn_once(
        "the start is shut in a small space, such as the inside of a piece of furniture; see "
        "--start");
  place_tags(settings.tags, world, bounds.value_or(world.bounds()), position, settings.slam.seed);
  return level_pose(position, start.size() == 4 ? start[3] : 0);
}

}  // namespace cenote
