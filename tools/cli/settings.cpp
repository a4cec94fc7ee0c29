#include "cenote/tools/cli/settings.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/cave.hpp"
#include "cenote/drivers/sim/voxel_world.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/segslam/internal/slam_fields.hpp"
#include "cenote/tools/cli/settings_text.hpp"

namespace cenote {
namespace {

Fields fields_of(ExploreSettings& explore) {
  return {
      {"explore.world", &explore.world,
       "A .bt or .ot map, a mesh or a point cloud; empty for the cave"},
      {"explore.robot", Choice(explore.robot, {"drone"}), "Preset for [vehicle]"},
      {"explore.sensor", Choice(explore.sensor, {"lidar", "depth"}), "Preset for [sensor]"},
      {"explore.start", &explore.start, "x, y, z (m) and optionally yaw (rad); empty finds a spot",
       -kMaxCoordinate, kMaxCoordinate},
      {"explore.bounds", &explore.bounds,
       "x0, y0, z0, x1, y1, z1 of the box to stay in; empty for none", -kMaxCoordinate,
       kMaxCoordinate},
      {"explore.drift", Choice(explore.drift, {"none", "typical", "severe"}),
       "Error of the odometry"},
      {"explore.time_limit", &explore.time_limit, "Simulated seconds allowed; 0 for no limit", 0,
       1e9},
  };
}

Fields fields_of(ReplaySettings& replay) {
  return {
      {"replay.log", &replay.log, "The recorded scans"},
      {"replay.odometry", &replay.odometry, "TUM or KITTI poses, one a scan; empty for none"},
      {"replay.poses", &replay.poses, "The same, but trusted, so that the scans are only mapped"},
      {"replay.first", &replay.first, "First scan to use, counted from 0", 0, 2e9},
      {"replay.last", &replay.last, "Last scan to use; -1 for the end", -1, 2e9},
  };
}

Fields fields_of(MatchSettings& match) {
  return {
      {"match.guess", &match.guess,
       "x, y, z (m) and yaw (rad) of the source in the target; empty for none", -kMaxCoordinate,
       kMaxCoordinate},
      {"match.search", &match.search, "How far to look each way (m); 0 chooses it from the inputs",
       0, 1e4},
  };
}

void apply_layer(const std::vector<Assignment>& assignments, Settings& settings) {
  const Fields fields = fields_of(settings);
  const SensorPreset sensor = settings.explore.sensor;
  for (const Assignment& assignment : assignments) assign(fields, assignment);
  if (settings.explore.sensor == sensor) return;
  settings.sensor = config_of(settings.explore.sensor);
  for (const Assignment& assignment : assignments) assign(fields, assignment);
}

}  // namespace

Fields fields_of(Settings& settings) {
  Fields fields{
      {"threads", &settings.threads, "0 uses every core; results do not depend on it", 0, 1024}};
  // The sensor's view is set once, and copied to the planner.
  Fields explorer = fields_of(settings.explorer);
  std::erase_if(explorer, [](const Field& field) { return field.key.starts_with("sensor."); });
  for (const Fields& more :
       {fields_of(settings.slam), fields_of(settings.replay), fields_of(settings.explore),
        fields_of(settings.sensor), explorer, fields_of(settings.match)}) {
    fields.insert(fields.end(), more.begin(), more.end());
  }
  return fields;
}

Settings settings_from(const Request& request) {
  Settings settings;
  if (!request.config_file.empty()) apply_layer(read_toml(request.config_file), settings);
  apply_layer(request.assignments, settings);
  settings.explorer.view = settings.sensor.view;
  return settings;
}

void choose_defaults_for_simulation(Settings& settings) {
  SlamConfig& slam = settings.slam;
  if (slam.resolution == 0) slam.resolution = settings.explorer.vehicle.radius / 2;
  if (slam.max_range == 0) slam.max_range = settings.sensor.view.range;
  if (!slam.motion) slam.motion = Motion::gravity;
  settings.explorer.view.range = std::min(settings.sensor.view.range, slam.max_range);
}

std::unique_ptr<World> world_of(const Settings& settings) {
  const std::string& path = settings.explore.world;
  return path.empty() ? make_voxel_world(make_cave(settings.slam.seed)) : load_world(path);
}

SimulatorConfig simulator_config_of(const Settings& settings) {
  return {settings.explorer.vehicle, settings.sensor, settings.explore.drift, settings.slam.seed};
}

}  // namespace cenote
