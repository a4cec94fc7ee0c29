#pragma once

#include <CLI/CLI.hpp>

#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// The flags that several commands share. Parsing them fills in the request.
class OptionGroups {
 protected:
  void add_input(CLI::App& command, const std::string& name, const std::string& help) {
    command.add_option(name, request_.inputs, help)->required()->expected(1);
  }

  // A flag that is short for `--set key=...`.
  void add_setting(CLI::App& command, const std::string& flag, const std::string& value_name,
                   const std::string& key, const std::string& help) {
    const auto assign = [this, flag, key](const std::string& value) {
      request_.assignments.push_back({key, value, flag});
    };
    command.add_option_function<std::string>(flag, assign, help)->type_name(value_name);
  }

  // A flag that is short for `--set key=true`.
  void add_switch(CLI::App& command, const std::string& flag, const std::string& key,
                  const std::string& help) {
    command.add_flag_callback(
        flag,
        [this, flag, key] {
          request_.assignments.push_back({key, "true", flag});
        },
        help);
  }

  // A flag that may be repeated, each time with as many numbers as `value_name` shows.
  void add_list(CLI::App& command, const std::string& flag, const std::string& value_name,
                const std::string& key, const std::string& help) {
    const auto assign = [this, flag, value_name, key](const std::vector<std::string>& items) {
      for (const std::string& item : items) {
        if (std::ranges::count(item, ',') != std::ranges::count(value_name, ','))
          throw CLI::ValidationError(flag, "expected " + value_name + ", but got " + item);
      }
      request_.assignments.push_back({key, CLI::detail::join(items, ","), flag});
    };
    command
        .add_option_function<std::vector<std::string>>(flag, assign, help + "; repeat it for more")
        ->type_name(value_name)
        ->allow_extra_args(false);
  }

  void add_setting_options(CLI::App& command) {
    command
        .add_option("--config", request_.config_file, "Settings, as `cenote config` prints them")
        ->type_name("FILE.toml");
    const auto assign = [this](const std::vector<std::string>& pairs) {
      for (const std::string& pair : pairs) request_.assignments.push_back(assignment_of(pair));
    };
    command.add_option_function<std::vector<std::string>>("--set", assign, "Any one setting")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    add_setting(command, "--seed", "N", "seed", "Seed of every random draw");
    add_setting(command, "--threads", "N", "threads", "Threads to use; all cores by default");
    add_setting(command, "--memory-limit", "MB", "memory_limit_mb",
                "Page maps and scans to disk to stay near this");
    add_setting(command, "--device", "auto|cpu|cuda", "device", "Where the batch jobs run");
    add_setting(command, "--particles", "N", "filter.particles", "Particles in the filter");
    add_setting(command, "--resolution", "M", "map.resolution", "Voxel side");
    add_setting(command, "--max-range", "M", "map.max_range", "Ignore hits beyond this");
  }

  void add_port(CLI::App& command) {
    command.add_option("--port", request_.port, "Of the viewer; any free one by default")
        ->check(CLI::Range(0, 65535));
  }

  void add_robot(CLI::App& command) {
    add_setting(command, "--robot", "drone|rover|diff|auv", "explore.robot", "The vehicle");
    add_setting(command, "--sensor", "lidar|depth|laser|sonar|multibeam", "explore.sensor",
                "The range sensor");
    add_setting(command, "--drift", "none|typical|severe", "explore.drift",
                "Error of the odometry");
    add_setting(command, "--time-limit", "S", "explore.time_limit", "The robot's seconds allowed");
  }

  void add_world(CLI::App& command) {
    add_setting(command, "WORLD", "", "explore.world",
                ".bt, .ot, mesh or point cloud; or cave (the default), boulders, figure-eight, "
                "gallery, garage, hall, rooms, seabed, sinkhole, tunnel or warehouse");
    add_setting(command, "--start", "X,Y,Z[,YAW]", "explore.start",
                "Where to start; yaw in radians");
    add_setting(command, "--dynamics", "real|ideal", "explore.dynamics",
                "With the lag, tilt and lost beams of hardware, or without");
    add_setting(command, "--landmarks", "N", "tags.count", "Scatter this many tags to be found");
    add_setting(command, "--walkers", "N", "explore.walkers", "People who walk about");
    add_setting(command, "--beacons", "X,Y,Z,...", "ranging.beacons", "Fixed radios to range to");
  }

  void add_mission(CLI::App& command) {
    add_setting(command, "--strategy", "active|gain|nearest-frontier|next-best-view",
                "planner.strategy", "How to choose where to go");
    add_setting(command, "--map-samples", "N", "planner.map_samples",
                "Samples of the map that each path is tried in; 1 plans in the best map alone");
    add_setting(command, "--bounds", "X0,Y0,Z0,X1,Y1,Z1", "explore.bounds", "The box to stay in");
    add_goals(command);
    add_list(command, "--keep-out", "X0,Y0,Z0,X1,Y1,Z1", "mission.keep_out",
             "A box to stay out of");
    add_setting(command, "--formation", "triangle|pentagon|chain", "team.formation",
                "The shape in which a team follows its leader");
    add_switch(command, "--accept-commands", "mission.accept_commands",
               "Let the viewer and the network give goals");
  }

  void add_goals(CLI::App& command) {
    add_list(command, "--goal", "X,Y,Z", "mission.goals", "A place to visit");
    add_switch(command, "--base-led", "mission.base_led",
               "The station gives the robots their goals");
  }

  void add_key(CLI::App& command) {
    add_setting(command, "--key", "FILE", "mission.key", "The team's key, which signs commands");
  }

  void add_network(CLI::App& command) {
    add_setting(command, "--interface", "NAME", "live.interface",
                "Leave loopback for this network interface");
    add_setting(command, "--peers", "HOST,...", "live.peers",
                "Leave loopback, and look for these hosts by unicast");
  }

  void add_readings(CLI::App& command, const std::string& source) {
    add_setting(command, "--ranges", source, "replay.ranges",
                "Radio ranges: time, other, range, and a beacon's x, y and z");
    add_setting(command, "--landmarks", source, "replay.landmarks",
                "Sightings: time, id, and x, y and z from the body");
  }

  void add_surveys(CLI::App& command) {
    add_setting(command, "--beacon-survey", "FILE", "replay.beacon_survey",
                "Where the beacons are: id, x, y and z");
    add_setting(command, "--landmark-survey", "FILE", "replay.landmark_survey",
                "The same for landmarks");
    add_setting(command, "--aerial", "FILE.png", "aerial.image",
                "An image from above, with a world file, to hold the map to");
    add_setting(command, "--camera", "TOPIC", "replay.camera_topic",
                "Images that give the odometry, along with the IMU");
    command.add_flag_callback(
        "--no-scans",
        [this] {
          request_.assignments.push_back({"slam.weighing", "readings", "--no-scans"});
        },
        "Go by ranges, sightings, fixes and images alone");
  }

  void add_team(CLI::App& command) {
    add_setting(command, "--team", "NAME", "team.name", "The team to join");
    add_setting(command, "--team-domain", "N", "team.domain",
                "Its DDS domain, if that is not ROS_DOMAIN_ID");
  }

  void add_membership(CLI::App& command) {
    add_team(command);
    add_setting(command, "--name", "NAME", "team.member", "In the team; the host's by default");
    add_setting(command, "--priority", "N", "team.priority", "The highest in contact leads");
  }

  void add_topics(CLI::App& command) {
    const auto assign = [this](const std::vector<std::string>& topics) {
      request_.assignments.push_back({"replay.topic", CLI::detail::join(topics, ","), "--topic"});
    };
    command
        .add_option_function<std::vector<std::string>>(
            "--topic", assign, "A bag's topic of scans; repeat it for several sensors")
        ->type_name("NAME")
        ->allow_extra_args(false);
    add_setting(command, "--odometry-topic", "NAME|tf", "replay.odometry_topic",
                "A bag's source of odometry");
    add_setting(
        command, "--ignore", "NAME,...", "replay.ignore",
        "Leave out odometry, imu, gps, ranges, sightings, heights, images, beacons or landmarks");
  }

  void add_log(CLI::App& run) {
    add_setting(
        run, "LOG", "", "replay.log",
        "A ROS bag, an MCAP file, a CARMEN log, a sonar's CSV or a folder of scans or tables");
    add_topics(run);
    add_setting(run, "--odometry", "FILE", "replay.odometry",
                "TUM, KITTI or CSV poses; or none, to ignore the log's own");
    add_setting(run, "--fixes", "FILE|TOPIC", "replay.fixes",
                "Position fixes: time, and x and y or latitude and longitude");
    add_setting(run, "--motion", "planar|gravity|free", "slam.motion", "Coordinates to estimate");
    add_setting(run, "--first", "N", "replay.first", "First scan to use, counted from 0");
    add_setting(run, "--last", "N", "replay.last", "Last scan to use");
  }

  Request request_;
};

}  // namespace cenote
