#include "cenote/tools/cli/settings.hpp"

#include "cenote/core/internal/geometry.hpp"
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
      {"replay.first", &replay.first, "First scan to use, counted from 0", 0, 2e9},
      {"replay.last", &replay.last, "Last scan to use; -1 for the end", -1, 2e9},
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
  for (const Fields& more : {fields_of(settings.slam), fields_of(settings.replay),
                             fields_of(settings.explore), fields_of(settings.sensor), explorer}) {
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

}  // namespace cenote
