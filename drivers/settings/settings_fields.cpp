// The key, meaning and range of every setting.

#include "cenote/drivers/settings/settings.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/segslam/internal/slam_fields.hpp"

namespace cenote {

namespace {

Fields fields_of(ExploreSettings& explore) {
  return {
      {"explore.world", &explore.world,
       "A .bt or .ot map, a mesh, a point cloud, or boulders, cave, figure-eight, gallery, garage, "
       "hall, "
       "rooms, seabed, sinkhole, tunnel or warehouse"},
      {"explore.robot", Choice(explore.robot, {"drone", "rover", "auv", "diff"}),
       "Preset for [vehicle]"},
      {"explore.sensor", Choice(explore.sensor, {"lidar", "depth", "sonar", "multibeam", "laser"}),
       "Preset for [sensor]"},
      {"explore.start", &explore.start, "x, y, z (m) and optionally yaw (rad); empty finds a spot",
       -kMaxCoordinate, kMaxCoordinate},
      {"explore.bounds", &explore.bounds,
       "x0, y0, z0, x1, y1, z1 of the box to stay in; empty for none", -kMaxCoordinate,
       kMaxCoordinate},
      {"explore.smoke", &explore.smoke,
       "x0, y0, z0, x1, y1, z1 (m) of a box in which the sensor gets no returns; empty for none",
       -kMaxCoordinate, kMaxCoordinate},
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
      {"explore.walkers", &explore.walkers, "People who walk about, and do not give way", 0, 1000},
      {"explore.doors", &explore.doors,
       "x0, y0, z0, x1, y1, z1 (m) of each door or piece of furniture, and from when and until "
       "when "
       "(s) it is there",
       -1e9, 1e9},
      {"explore.coverage", &explore.measures_coverage,
       "Measure from the truth how much of the reachable space has been in view"},
      {"explore.randomize", &explore.is_randomized,
       "Draw a world, a robot, a sensor, its mount, a lag and a latency from the seed"},
      {"explore.pace", &explore.pace,
       "Most times faster than real time; 0 for no limit, or for 1 while commands are accepted", 0,
       1e6},
  };
}

Fields fields_of(MissionSettings& mission) {
  return {
      {"mission.goals", &mission.goals, "x, y and z (m) of each place to visit, in turn",
       -kMaxCoordinate, kMaxCoordinate},
      {"mission.keep_out", &mission.keep_out, "x0, y0, z0, x1, y1, z1 of each box to stay out of",
       -kMaxCoordinate, kMaxCoordinate},
      {"mission.accept_commands", &mission.accepts_commands,
       "Take goals from the viewer, from ROS topics on loopback, and from whoever has the key"},
      {"mission.key", &mission.key_file, "The file with the team's key"},
      {"mission.trust_ros_network", &mission.trusts_ros_network,
       "Also take unsigned goals from ROS topics beyond loopback, as under DDS security"},
      {"mission.base_led", &mission.is_base_led,
       "The station gives the goals, and robots wait for them"},
      {"mission.base_tags", &mission.base_tags,
       "A table of id, x, y and z of two or more tags on the base, by which a robot finds its "
       "start"},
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
       "A bag's topic of odometry or of poses, or \"tf\"; empty chooses"},
      {"replay.imu_topic", &replay.imu_topic,
       "A bag's topic of an IMU, or \"none\"; empty chooses"},
      {"replay.ignore", &replay.ignore,
       "Inputs to leave out, among odometry, imu, gps, ranges, sightings, heights, images, beacons "
       "and landmarks"},
      {"replay.fixes", &replay.fixes,
       "A table or a NavSatFix topic of position fixes, or \"none\"; empty takes the log's own"},
      {"replay.camera_topic", &replay.camera_topic,
       "Images whose features give the odometry, or \"none\"; empty takes any, if there are no "
       "dense scans and no odometry"},
      {"replay.beacon_survey", &replay.beacon_survey,
       "A table of where the beacons are, or \"none\"; empty takes the folder's"},
      {"replay.landmark_survey", &replay.landmark_survey, "The same for landmarks"},
      {"replay.antennas", &replay.antennas, "The same for the antennas on each robot"},
      {"replay.ranges", &replay.ranges,
       "A table or a topic of radio ranges, or \"none\"; empty takes any /ranges"},
      {"replay.landmarks", &replay.landmarks,
       "The same for sightings of landmarks; empty takes any /sightings"},
      {"replay.recognizer", Choice(replay.recognizer, {"search", "keypoints", "objects"}),
       "What else looks for an earlier place wherever the search fails"},
      {"replay.camera", &replay.camera,
       "fx, fy, cx, cy of a folder's depth images; empty for a Kinect's", -1e6, 1e6},
      {"replay.depth_scale", &replay.depth_scale,
       "Units in a metre of 16-bit depths; 0 means 1000, or 5000 in a folder with times, as TUM's",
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
      {"plan.cell_risk", &plan.cell_risk,
       "Share of a run's map samples that may put an obstacle in a voxel on the way; it is raised "
       "until there is a path",
       0, 1},
      {"plan.risk_map", &plan.risk_map, "A CSV file for the risks of the voxels around the path"},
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

}  // namespace

Fields fields_of(Settings& settings) {
  Fields fields{
      {"threads", &settings.threads, "0 uses every core; results do not depend on it", 0, 1024},
      {"memory_limit_mb", &settings.memory_limit_mb,
       "Maps and scans are paged to disk to stay near this; 0 for no limit. Results do not depend "
       "on it",
       0, 1e7},
      {"device", Choice(settings.device, {"auto", "cpu", "cuda"}),
       "Where correlation, fusion and casting run; auto gives a GPU only the large jobs"},
      {"checkpoint_seconds", &settings.checkpoint_seconds,
       "Least time between saves of state.cenote; 0 saves only at the start and the end", 0, 1e9},
      {"merge.known_starts", &settings.merges_in_one_frame,
       "Whether the runs all start at known places in one frame"},
      {"localize.refine", &settings.localize.refines,
       "Improve a map of landmarks while localising in it"},
      {"report.earlier_run", &settings.earlier_run,
       "A run or a map of the same place, to show what has changed since"},
      {"gps.origin", &settings.gps.origin,
       "Latitude, longitude and altitude of the map's origin; empty takes the first fix", -1e5,
       1e5},
      {"gps.antenna", &settings.gps.antenna,
       "Where it is in the body's frame (m); empty asks tf, or takes the origin", -1e3, 1e3},
      {"gps.sigma", &settings.gps.sigma, "Least error of fixes that state none (m); more is learnt",
       1e-3, 1e4},
      {"aerial.image", &settings.aerial.image,
       "A PNG from above, with a world file, to hold the map to"},
      {"aerial.edges", &settings.aerial.edges, "A corrected copy of a run's aerial_edges.png"},
      {"aerial.start", &settings.aerial.start,
       "x, y and yaw of the first scan in the image's frame; empty goes by fixes, or else by the "
       "odometry",
       -1e7, 1e7}};
  // The sensor's view is set once, and copied to the planner.
  Fields explorer = fields_of(settings.explorer);
  std::erase_if(explorer, [](const Field& field) { return field.key.starts_with("sensor."); });
  for (const Fields& more :
       {fields_of(settings.slam), fields_of(settings.replay), fields_of(settings.input),
        fields_of(settings.explore), fields_of(settings.sensor), explorer,
        fields_of(settings.match), fields_of(settings.plan), fields_of(settings.convert),
        fields_of(settings.live), fields_of(settings.localize), fields_of(settings.entropy),
        fields_of(settings.consistency), fields_of(settings.team), fields_of(settings.radio),
        fields_of(settings.ranging), fields_of(settings.tags), fields_of(settings.mission)}) {
    fields.insert(fields.end(), more.begin(), more.end());
  }
  return fields;
}

}  // namespace cenote
