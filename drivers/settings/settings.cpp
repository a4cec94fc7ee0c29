#include "cenote/drivers/settings/settings.hpp"

#include "cenote/autonomy/internal/defaults.hpp"
#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/settings/ignored_inputs.hpp"
#include "cenote/drivers/settings/random_trial.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/keypoints/internal/detectors.hpp"

namespace cenote {
namespace {

Vehicle vehicle_of(RobotPreset preset) {
  if (preset == RobotPreset::rover)
    return {.max_speed = 1, .max_acceleration = 1.5, .locomotion = Locomotion::wheeled};
  if (preset == RobotPreset::diff)
    return {.max_speed = 1,
            .max_acceleration = 1.5,
            .locomotion = Locomotion::wheeled,
            .length = 0.51,
            .width = 0.43,
            .height = 0.25,
            .turn_radius = 0,
            .max_step = 0.06};
  if (preset == RobotPreset::auv)
    return {.radius = 1, .max_speed = 0.5, .max_acceleration = 0.25, .max_yaw_rate = 0.5};
  return {};
}

// As a robot's maker would from its data sheet. Even exact odometry is given a little slack.
void describe_odometry(Drift drift, SlamConfig& slam) {
  const double severity = std::max(severity_of(drift), 0.1);
  slam.filter.translation_noise = 0.04 * severity;
  slam.filter.rotation_noise = 0.003 * severity;
  slam.filter.heading_noise = 0.002 * severity;
  slam.filter.rest_noise = std::min(severity, 1.0);
  slam.drift_degrees =
      0.3 * std::min(severity, 1.0);  // Walls hold the heading, however poor the odometry.
}

bool is_sonar(SensorPreset preset) {
  return preset == SensorPreset::sonar || preset == SensorPreset::multibeam;
}

// A real robot's filter starts from a replay's defaults, and its margin covers the errors of
// control. An ideal one is told its odometry's errors, as published planners are given true poses.
void suit_dynamics(Settings& settings) {
  constexpr double kRealMargin = 0.1;  // m
  constexpr double kNarrowGapShare = 0.3;
  constexpr int kIdealParticles = 10;
  const ExploreSettings& explore = settings.explore;
  const bool is_ideal = explore.dynamics == Dynamics::ideal;
  const SlamConfig usual;
  FilterConfig& filter = settings.slam.filter;
  filter.particles = is_ideal ? kIdealParticles : usual.filter.particles;
  filter.translation_noise = usual.filter.translation_noise;
  filter.rotation_noise = usual.filter.rotation_noise;
  filter.heading_noise = usual.filter.heading_noise;
  filter.rest_noise = usual.filter.rest_noise;
  settings.slam.drift_degrees = usual.drift_degrees;
  for (const Assignment& each :
       is_sonar(explore.sensor) ? sonar_defaults() : std::vector<Assignment>())
    assign(fields_of(settings), each);
  if (is_ideal) describe_odometry(explore.drift, settings.slam);
  // At 100 voxels the beams of common lidars are well over a voxel apart.
  settings.explorer.close_look_voxels = is_ideal ? 0 : 100;
  settings.explorer.safety_margin = is_ideal ? ExplorerConfig().safety_margin : kRealMargin;
  settings.explorer.narrow_gap_share = is_ideal ? 1 : kNarrowGapShare;
}

// A whole config.toml that lacks `explore.dynamics` is from a release that had only the ideal.
std::vector<Assignment> upgraded(std::vector<Assignment> assignments) {
  const auto has = [&](const char* key) {
    return std::ranges::count(assignments, key, &Assignment::key) > 0;
  };
  if (has("explore.drift") && has("slam.look_ahead") && has("filter.lead_points") &&
      has("planner.rrt_iterations") && !has("explore.dynamics"))
    assignments.push_back(assignment_of("explore.dynamics=ideal"));
  return assignments;
}

void apply_layer(const std::vector<Assignment>& assignments, bool explores, Settings& settings) {
  const Fields fields = fields_of(settings);
  const ExploreSettings before = settings.explore;
  const ExploreSettings& now = settings.explore;
  for (const Assignment& assignment : assignments) assign(fields, assignment);
  if (now.sensor != before.sensor) settings.sensor = config_of(now.sensor);
  if (now.robot != before.robot) settings.explorer.vehicle = vehicle_of(now.robot);
  if (explores &&
      (now.dynamics != before.dynamics || is_sonar(now.sensor) != is_sonar(before.sensor))) {
    suit_dynamics(settings);
  } else if (explores && now.dynamics == Dynamics::ideal && now.drift != before.drift) {
    describe_odometry(now.drift, settings.slam);
  }
  // A margin that the user has chosen holds everywhere, unless they say otherwise.
  if (std::ranges::count(assignments, "planner.safety_margin", &Assignment::key) > 0)
    settings.explorer.narrow_gap_share = 1;
  for (const Assignment& assignment : assignments) assign(fields, assignment);
}

Settings layered(const Request& request, const std::vector<Assignment>& saved, bool explores) {
  Settings settings;
  if (explores) suit_dynamics(settings);
  apply_layer(upgraded(saved), explores, settings);
  if (!request.config_file.empty())
    apply_layer(upgraded(read_toml(request.config_file)), explores, settings);
  apply_layer(request.assignments, explores, settings);
  settings.explorer.view = settings.sensor.view;
  require_whole_lists(settings.input);
  switch_off_ignored(settings.replay);
  // Now, rather than at the first search, which may be far into the run.
  if (saved.empty() && (settings.replay.recognizer == Recognizer::keypoints ||
                        settings.team.config.recognizer == Recognizer::keypoints))
    require_pcl();
  return settings;
}

}  // namespace

Settings settings_from(const Request& request, const std::vector<Assignment>& saved) {
  return layered(request, saved, false);
}

Settings robot_settings_from(const Request& request, const std::vector<Assignment>& saved) {
  Settings settings = layered(request, saved, true);
  settings.slam = with_defaults_for(settings.explorer, settings.slam, {});
  settings.explorer.view.range = std::min(settings.sensor.view.range, settings.slam.max_range);
  settings.explorer.bounds = bounds_of(settings);
  return settings;
}

Settings simulation_settings_from(const Request& request, const std::vector<Assignment>& saved) {
  Settings settings = robot_settings_from(request, saved);
  if (settings.explore.is_randomized && saved.empty())
    settings = robot_settings_from(request, random_trial(settings.slam.seed));
  SlamConfig& slam = settings.slam;
  const bool is_planar = settings.explore.robot == RobotPreset::auv ||
                         (settings.explorer.vehicle.is_wheeled() && settings.sensor.rows == 1);
  if (!slam.motion) slam.motion = is_planar ? Motion::planar : Motion::gravity;
  if (!slam.weighing)
    slam.weighing = settings.sensor.beam_degrees > 0 ? Weighing::casting : Weighing::matching;
  if (slam.weighing == Weighing::readings)
    throw InputError("slam.weighing", "a robot cannot explore without scans");
  if (settings.ranging.beacons.size() % 3 != 0 || settings.tags.places.size() % 3 != 0)
    throw InputError("ranging.beacons and tags.places", "expected three numbers for each");
  if (settings.radio.outage.size() % 2 != 0)
    throw InputError("radio.outage", "expected two times for each");
  const Formation shape = settings.team.config.formation;
  if (settings.explore.robots == 1 && (shape != Formation::none || settings.mission.is_base_led))
    settings.explore.robots = shape == Formation::pentagon ? 5 : 3;
  settings.explore.has_station = settings.explore.has_station || settings.mission.is_base_led;
  return settings;
}

// The particles are drawn from the odometry's noise, so it must be near a velocity log's own.
std::vector<Assignment> sonar_defaults() {
  return {{"filter.particles", "300", "sonar"},
          {"filter.translation_noise", "0.04", "sonar"},
          {"filter.rotation_noise", "0.005", "sonar"},
          {"filter.heading_noise", "0.003", "sonar"}};
}

std::vector<Assignment> sparse_defaults() { return {{"filter.particles", "200", "sparse scans"}}; }

std::optional<Box> box_of(const std::vector<double>& numbers, const std::string& name) {
  if (numbers.empty()) return std::nullopt;
  if (numbers.size() != 6) throw InputError(name, "expected six numbers: x0,y0,z0,x1,y1,z1");
  const Box box(Vector3(numbers.data()), Vector3(&numbers[3]));
  if (box.sizes().minCoeff() <= 0)
    throw InputError(name, "each of x0,y0,z0 must be less than its x1,y1,z1");
  return box;
}

std::optional<Box> bounds_of(const Settings& settings) {
  return box_of(settings.explore.bounds, "--bounds");
}

}  // namespace cenote
