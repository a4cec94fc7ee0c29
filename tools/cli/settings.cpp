#include "cenote/tools/cli/settings.hpp"

#include "cenote/autonomy/internal/defaults.hpp"
#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/segslam/internal/slam_fields.hpp"
#include "cenote/tools/cli/settings_text.hpp"

namespace cenote {
namespace {

Fields fields_of(ExploreSettings& explore) {
  return {
      {"explore.world", &explore.world,
       "A .bt or .ot map, a mesh, a point cloud, or boulders, cave, figure-eight, garage, rooms, "
       "seabed or sinkhole"},
      {"explore.robot", Choice(explore.robot, {"drone", "rover", "auv", "diff"}),
       "Preset for [vehicle]"},
      {"explore.sensor", Choice(explore.sensor, {"lidar", "depth", "sonar", "multibeam", "laser"}),
       "Preset for [sensor]"},
      {"explore.start", &explore.start, "x, y, z (m) and optionally yaw (rad); empty finds a spot",
       -kMaxCoordinate, kMaxCoordinate},
      {"explore.bounds", &explore.bounds,
       "x0, y0, z0, x1, y1, z1 of the box to stay in; empty for none", -kMaxCoordinate,
       kMaxCoordinate},
      {"explore.drift", Choice(explore.drift, {"none", "typical", "severe"}),
       "Error of the odometry"},
      {"explore.dynamics", Choice(explore.dynamics, {"real", "ideal"}),
       "A simulated vehicle and sensor with the flaws of hardware, or without"},
      {"explore.lag", &explore.real.lag,
       "With real dynamics, the time (s) by which the velocity trails its command", 0.02, 5},
      {"explore.latency", &explore.real.latency,
       "Likewise, from the end of a scan until its command acts (s)", 0, 2},
      {"explore.lost_beams", &explore.real.beams.share,
       "Likewise, the share of beams that are lost", 0, 1},
      {"explore.min_range", &explore.real.beams.min_range, "Likewise, the nearest return (m)", 0,
       100},
      {"explore.open_sky", &explore.has_open_sky,
       "Beams that reach the top of the world's box give no return"},
      {"explore.fix_seconds", &explore.fix_seconds,
       "Time between position fixes, for a sonar; 0 for none", 0, 1e9},
      {"explore.fix_sigma", &explore.fix_sigma, "Their error along each axis (m)", 1e-3, 1e4},
      {"explore.robots", &explore.robots, "How many explore together", 1, 200},
      {"explore.known_starts", &explore.knows_starts,
       "Whether they know where the others start, or must find out from their maps"},
      {"explore.station", &explore.has_station, "Whether a base station at the start leads them"},
      {"explore.fail_at", &explore.fail_at,
       "For each robot in turn, the time (s) at which it dies; 0 for never", 0, 1e9},
  };
}

Fields fields_of(TeamSettings& team) {
  Fields fields{
      {"team.name", &team.name, "The team that a live robot joins; empty for none"},
      {"team.member", &team.member, "Its own name there; empty takes the host's"},
      {"team.priority", &team.priority,
       "The highest in contact leads, and has the right of way; any station outranks any robot",
       -1e5, 1e5},
      {"team.start", &team.start,
       "x, y, z (m) and yaw (rad) of its start in the team's frame; empty if that is unknown",
       -kMaxCoordinate, kMaxCoordinate},
      {"team.domain", &team.network.domain, "DDS domain of the team's topics; -1 for ROS_DOMAIN_ID",
       -1, 232},
      {"team.interface", &team.network.interface,
       "As live.interface, for a team with a domain of its own; with no peers either, the same"},
      {"team.peers", &team.network.peers, "As live.peers, likewise"},
  };
  std::ranges::move(fields_of(team.config), std::back_inserter(fields));
  return fields;
}

Fields fields_of(ReplaySettings& replay) {
  return {
      {"replay.log", &replay.log, "The recorded scans"},
      {"replay.odometry", &replay.odometry,
       "A table of poses; empty takes the log's own, and \"none\" ignores that"},
      {"replay.poses", &replay.poses, "The same, but trusted, so that the scans are only mapped"},
      {"replay.topic", &replay.topic,
       "A bag's topics of scans, separated by commas; empty chooses"},
      {"replay.odometry_topic", &replay.odometry_topic,
       "A bag's topic of odometry, or \"tf\"; empty chooses"},
      {"replay.imu_topic", &replay.imu_topic,
       "A bag's topic of an IMU, or \"none\"; empty chooses"},
      {"replay.fixes", &replay.fixes, "A table of position fixes, for a sonar"},
      {"replay.ranges", &replay.ranges,
       "A table or a topic of radio ranges, or \"none\"; empty takes any /ranges"},
      {"replay.landmarks", &replay.landmarks,
       "The same for sightings of landmarks; empty takes any /sightings"},
      {"replay.recognizer", Choice(replay.recognizer, {"search", "keypoints", "objects"}),
       "What else looks for an earlier place wherever the search fails"},
      {"replay.camera", &replay.camera,
       "fx, fy, cx, cy of a folder's depth images; empty for a Kinect's", -1e6, 1e6},
      {"replay.depth_scale", &replay.depth_scale,
       "Their units in a metre; 0 means 5000 if they have times, as TUM's do, and otherwise 1000",
       0, 1e9},
      {"replay.first", &replay.first, "First scan to use, counted from 0", 0, 2e9},
      {"replay.last", &replay.last, "Last scan to use; -1 for the end", -1, 2e9},
  };
}

Fields fields_of(LocalizeSettings& localize) {
  return {
      {"localize.map", &localize.map,
       "The map to localise in; for a simulation also \"chart\", a survey from above"},
      {"localize.start", &localize.start,
       "x, y, z (m) and optionally yaw (rad) of a log's first scan; empty searches the whole map",
       -kMaxCoordinate, kMaxCoordinate},
      {"localize.start_error", &localize.start_error,
       "How far that, or a simulated robot's idea of its start, is out (m); 0 for ten voxels", 0,
       1e5},
      {"localize.headings", Choice(localize.headings, {"discriminative", "constant", "random"}),
       "How a simulated robot moves until it knows where it is"},
      {"localize.then_explore", &localize.then_explore, "Whether it goes on to explore after that"},
  };
}

Fields fields_of(EntropySettings& entropy) {
  return {
      {"entropy.samples", &entropy.samples,
       "Whole maps to draw from a run's belief; 0 measures only its best map", 0, 1000},
      {"entropy.slice", &entropy.slice,
       "Height of the slice (m); empty for that with the most uncertain surfaces", -kMaxCoordinate,
       kMaxCoordinate},
  };
}

Fields fields_of(ConsistencySettings& consistency) {
  return {
      {"consistency.trials", &consistency.trials, "Runs of each method on each route", 2, 1e5},
      {"consistency.route", &consistency.route,
       "Rows of x y z; empty for a loop and an open route in the figure-eight"},
  };
}

Fields fields_of(MatchSettings& match) {
  return {
      {"match.method",
       Choice(match.method, {"search", "point-to-plane", "binned-icp", "isosurface-icp",
                             "lucas-kanade", "lucas-kanade-regions", "keypoints", "objects"}),
       "A wide search, a matcher that refines a close guess, or one of the two that need none"},
      {"match.detector", Choice(match.detector, {"narf", "iss", "harris", "kpq", "kpq-multiscale"}),
       "What finds the keypoints"},
      {"match.object_place_sigma", &match.objects.place_sigma,
       "Error of an object's place in one view (m)", 1e-3, 10},
      {"match.object_size_sigma", &match.objects.size_sigma, "The same for its width", 1e-3, 10},
      {"match.object_seconds", &match.objects.seconds,
       "After which the search for a group of objects gives up", 1e-6, 1e5},
      {"match.guess", &match.guess,
       "x, y, z (m) and yaw (rad) of the source in the target; empty for none", -kMaxCoordinate,
       kMaxCoordinate},
      {"match.search", &match.search, "How far to look each way (m); 0 chooses it from the inputs",
       0, 1e4},
  };
}

Fields fields_of(PlanSettings& plan) {
  return {
      {"plan.from", &plan.from, "x, y, z (m), and for a wheeled vehicle optionally yaw (rad)",
       -kMaxCoordinate, kMaxCoordinate},
      {"plan.to", &plan.to, "x, y, z (m)", -kMaxCoordinate, kMaxCoordinate},
      {"plan.max_risk", &plan.max_risk, "Share of a run's map samples in which the path may fail",
       0, 1},
  };
}

Fields fields_of(ConvertSettings& convert) {
  return {
      {"convert.band", &convert.band,
       "Lower and upper height (m) of a 2D map; empty for the middle of the free space",
       -kMaxCoordinate, kMaxCoordinate},
      {"convert.mesh", &convert.mesh, "Write triangles rather than points to a .ply file"},
  };
}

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
  const ExploreSettings& explore = settings.explore;
  const bool is_ideal = explore.dynamics == Dynamics::ideal;
  const SlamConfig usual;
  FilterConfig& filter = settings.slam.filter;
  filter.particles = is_ideal ? settings.explorer.map_samples : usual.filter.particles;
  filter.translation_noise = usual.filter.translation_noise;
  filter.rotation_noise = usual.filter.rotation_noise;
  filter.heading_noise = usual.filter.heading_noise;
  filter.rest_noise = usual.filter.rest_noise;
  settings.slam.drift_degrees = usual.drift_degrees;
  for (const Assignment& each :
       is_sonar(explore.sensor) ? sonar_defaults() : std::vector<Assignment>())
    assign(fields_of(settings), each);
  if (is_ideal) describe_odometry(explore.drift, settings.slam);
  // Generous noise overstates the robot's doubt, which would send it back to old places too soon.
  constexpr double kRealRevisitVoxels = 10;
  settings.explorer.revisit_voxels =
      is_ideal ? ExplorerConfig().revisit_voxels : kRealRevisitVoxels;
  // At 100 voxels the beams of common lidars are well over a voxel apart.
  settings.explorer.close_look_voxels = is_ideal ? 0 : 100;
  settings.explorer.safety_margin = is_ideal ? ExplorerConfig().safety_margin : kRealMargin;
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
  return settings;
}

}  // namespace

Fields fields_of(Settings& settings) {
  Fields fields{
      {"threads", &settings.threads, "0 uses every core; results do not depend on it", 0, 1024},
      {"device", Choice(settings.device, {"auto", "cpu", "cuda"}),
       "Where correlation, fusion and casting run; auto gives a GPU only the large jobs"},
      {"checkpoint_seconds", &settings.checkpoint_seconds,
       "Least time between saves of state.cenote; 0 saves only at the start and the end", 0, 1e9},
      {"merge.known_starts", &settings.merges_in_one_frame,
       "Whether the runs all start at known places in one frame"}};
  // The sensor's view is set once, and copied to the planner.
  Fields explorer = fields_of(settings.explorer);
  std::erase_if(explorer, [](const Field& field) { return field.key.starts_with("sensor."); });
  for (const Fields& more :
       {fields_of(settings.slam), fields_of(settings.replay), fields_of(settings.explore),
        fields_of(settings.sensor), explorer, fields_of(settings.match), fields_of(settings.plan),
        fields_of(settings.convert), fields_of(settings.live), fields_of(settings.localize),
        fields_of(settings.entropy), fields_of(settings.consistency), fields_of(settings.team),
        fields_of(settings.radio), fields_of(settings.ranging), fields_of(settings.tags)}) {
    fields.insert(fields.end(), more.begin(), more.end());
  }
  return fields;
}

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
  SlamConfig& slam = settings.slam;
  const bool is_planar = settings.explore.robot == RobotPreset::auv ||
                         (settings.explorer.vehicle.is_wheeled() && settings.sensor.rows == 1);
  if (!slam.motion) slam.motion = is_planar ? Motion::planar : Motion::gravity;
  if (!slam.weighing)
    slam.weighing = settings.sensor.beam_degrees > 0 ? Weighing::casting : Weighing::matching;
  if (settings.explore.fix_seconds > 0 && slam.weighing != Weighing::casting)
    throw InputError("explore.fix_seconds", "position fixes are used only with a sonar");
  if (settings.ranging.beacons.size() % 3 != 0 || settings.tags.places.size() % 3 != 0)
    throw InputError("ranging.beacons and tags.places", "expected three numbers for each");
  return settings;
}

// The particles are drawn from the odometry's noise, so it must be near a velocity log's own.
std::vector<Assignment> sonar_defaults() {
  return {{"filter.particles", "300", "sonar"},
          {"filter.translation_noise", "0.04", "sonar"},
          {"filter.rotation_noise", "0.005", "sonar"},
          {"filter.heading_noise", "0.003", "sonar"}};
}

std::optional<Box> bounds_of(const Settings& settings) {
  const std::vector<double>& numbers = settings.explore.bounds;
  if (numbers.empty()) return std::nullopt;
  if (numbers.size() != 6) throw InputError("--bounds", "expected six numbers: x0,y0,z0,x1,y1,z1");
  const Box box(Vector3(numbers.data()), Vector3(&numbers[3]));
  if (box.sizes().minCoeff() <= 0) {
    throw InputError("--bounds", "each of x0,y0,z0 must be less than its x1,y1,z1");
  }
  return box;
}

std::unique_ptr<World> world_of(const Settings& settings) {
  const BuiltInWorld* built_in = built_in_world(settings.explore.world);
  std::unique_ptr<World> world =
      built_in != nullptr ? built_in->make(settings.slam.seed) : load_world(settings.explore.world);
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
                                                      : std::nullopt};
}

}  // namespace cenote
