#include "cenote/tools/cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <csignal>

#include "cenote/core/internal/missing_library.hpp"
#include "cenote/drivers/files/child_process.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/planner/internal/mission/command.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/option_groups.hpp"
#include "cenote/tools/cli/printed_commands.hpp"
#include "cenote/tools/cli/trials_command.hpp"
#include "cenote/tools/report/web_reporter.hpp"

namespace cenote {
namespace {

class CommandLine : OptionGroups {
 public:
  CommandLine() {
    request_.reporter = &web_reporter();
    app_.require_subcommand(0, 1);
    app_.set_version_flag("--version", CENOTE_VERSION);
    add_explore();
    add_replay();
    add_localize();
    add_live();
    add_simulate();
    add_teams();
    add_commands();
    add_plan();
    add_match();
    add_optimize();

    add_entropy();
    add_consistency();
    add_trials();
    add_calibrate();
    CLI::App& eval = add("eval", "Error of a trajectory", printing(evaluate_trajectory));
    add_input(eval, "TRAJECTORY", "TUM or KITTI poses, or a run's folder");
    eval.add_option("--truth", request_.truth, "True poses; by default a run's own truth.tum");
    eval.add_option("--relations", request_.relations, "Reference motions between scans")
        ->excludes("--truth");

    add_convert();
    CLI::App& view = add("view", "Serve a run's report on 127.0.0.1", view_command);
    add_input(view, "RUN", "A run's folder, or a map");
    add_port(view);
    CLI::App& info =
        add("info", "Describe any input, and check a log against itself", printing(describe_input));
    add_input(info, "FILE", "A file, log or run");
    add_topics(info);
    add_setting(info, "--odometry", "FILE", "replay.odometry",
                "A table of poses, to check with a log");
    add_setting(info, "--poses", "FILE", "replay.poses", "The same");
    add_setting_options(info);
    add_setting_options(add("config", "Print every setting with its comment", config_command));
  }

  int run(std::vector<std::string> arguments) {
    try {
      std::reverse(arguments.begin(), arguments.end());  // CLI11 takes them from the back.
      app_.parse(arguments);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? kExitDone : kExitBadInput;
    }
    if (chosen_ != nullptr) return chosen_(request_);
    std::cerr << app_.help();
    return kExitBadInput;
  }

 private:
  CLI::App& add(const std::string& name, const std::string& description,
                const Subcommand& command) {
    CLI::App& subcommand = *app_.add_subcommand(name, description);
    subcommand.callback([this, command] { chosen_ = command; });
    subcommand.add_flag("--json", request_.json, "Print one JSON object on standard output");
    return subcommand;
  }

  CLI::App& add_run(const std::string& name, const std::string& description,
                    const Subcommand& command) {
    CLI::App& run = add(name, description, command);
    run.add_option("--out", request_.out, "Folder for the results; a new one in runs/ by default")
        ->type_name("DIR");
    run.add_flag("--force", request_.force, "Replace a run that is already in that folder");
    run.add_option("--resume", request_.resume,
                   "Go on with a saved run, in its own folder by default")
        ->type_name("RUN");
    add_setting_options(run);
    return run;
  }

  CLI::App& add_slam_run(const std::string& name, const std::string& description,
                         const Subcommand& command) {
    CLI::App& run = add_run(name, description, command);
    add_setting(run, "--time-budget", "MS", "filter.time_budget_ms",
                "Use as many particles as an update has time for");
    add_setting(run, "--compare", "RUN", "report.earlier_run",
                "Show what has changed since this run of the same place");
    run.add_flag("--view", request_.view, "Follow the run in a browser");
    add_port(run);
    return run;
  }

  void add_live() {
    CLI::App& run = add_slam_run("live", "SLAM, and optionally exploration, on ROS 2 topics",
                                 printing(run_live, is_stuck));
    add_switch(run, "--explore", "live.explore", "Also plan, and drive the robot");
    add_topics(run);
    add_readings(run, "TOPIC");
    add_surveys(run);
    add_setting(run, "--fixes", "TOPIC", "replay.fixes",
                "NavSatFix; the first that there is by default");
    add_setting(run, "--motion", "planar|gravity|free", "slam.motion", "Coordinates to estimate");
    add_robot(run);
    add_mission(run);
    add_network(run);
    add_membership(run);
    add_key(run);
    add_setting(run, "--base-tags", "FILE", "mission.base_tags",
                "Tags on the base, by which it finds its start: id, x, y and z");
    add_setting(run, "--start", "X,Y,Z,YAW", "team.start",
                "Where it starts in the team's frame, if that is known");
  }

  void add_teams() {
    CLI::App& merge = add_run("merge", "Join runs whose relative start is unknown",
                              printing(merge_runs, is_left_apart));
    merge.add_option("RUN", request_.inputs, "Folders of runs, or their state files");
    add_switch(merge, "--known-starts", "merge.known_starts", "The runs start in one frame");
    add_readings(merge, "FILE.csv");
    add_setting(merge, "--recognizer", "search|keypoints|objects", "team.recognizer",
                "What looks for one run's places in another");

    CLI::App& station = add_run("station", "A base station for a live team", printing(run_station));
    add_membership(station);
    add_network(station);
    add_key(station);
    add_goals(station);
    add_setting(station, "--robot", "drone|rover|diff|auv", "explore.robot", "The team's vehicle");
    add_setting(station, "--sensor", "lidar|depth|laser", "explore.sensor", "Its range sensor");
    add_setting(station, "--bounds", "X0,Y0,Z0,X1,Y1,Z1", "explore.bounds", "The box to explore");
    station.add_flag("--view", request_.view, "Follow and correct the team's map in a browser");
    add_port(station);

    CLI::App& correct =
        add("correct", "Correct a team's map, saved or live", printing(correct_team));
    correct
        .add_option("RUN_AND_CORRECTION", request_.inputs,
                    "A team's or a merge's folder, unless --team is given; then, in quotes, one "
                    "of:\nmove SUBMAP DX,DY,DZ[,DYAW]\nanchor SUBMAP\nprior SUBMAP X,Y,Z,YAW "
                    "SIGMA\ndelete SUBMAP\nseparate ROBOT ROBOT\nundo NUMBER")
        ->required();
    add_team(correct);
    add_network(correct);
    add_setting_options(correct);
  }

  void add_commands() {
    CLI::App& command = add("command", "Tell a live robot what to do", printing(send_command));
    command.add_option("COMMAND", request_.inputs, std::string("In quotes: ") + kCommandForms)
        ->required();
    add_team(command);
    add_setting(command, "--to", "NAME", "team.member", "The team's robot that it is for");
    add_key(command);
    add_network(command);
    add_setting_options(command);
    add_input(add("key", "Make a new key for a team", printing(make_key)), "FILE", "A new file");
  }

  void add_simulate() {
    CLI::App& command =
        add("simulate", "A simulated robot on ROS 2 topics, in real time", printing(simulate));
    add_world(command);
    add_robot(command);
    add_network(command);
    command
        .add_option("--out", request_.out, "Folder for its true path; runs/simulator by default")
        ->type_name("DIR");
    command.add_flag("--force", request_.force,
                     "Start afresh, rather than where the robot in that folder is");
    add_setting_options(command);
  }

  void add_explore() {
    CLI::App& run =
        add_slam_run("explore", "A simulated robot explores a world", printing(explore, is_stuck));
    add_world(run);
    add_robot(run);
    add_mission(run);
    add_setting(run, "--robots", "N", "explore.robots", "How many explore together");
    add_setting(run, "--prior", "MAP|chart", "localize.map",
                "First find out where the robot is in this map");
    add_setting(run, "--start-error", "M", "localize.start_error",
                "How far the robot's idea of its start is out then");
    run.add_option("--record", request_.record,
                   "Also write the scans and odometry as a ROS 2 bag, or a sonar's as a table")
        ->type_name("FILE.mcap|FILE.csv");
  }

  void add_convert() {
    CLI::App& convert = add("convert", "Write a map as OctoMap, points, a mesh or a ROS 2D map",
                            printing(convert_map));
    convert
        .add_option("IN_AND_OUT", request_.inputs,
                    "A map, run or cloud; then a .bt, .ot, .pcd, .ply, .xyz, .obj, .stl, .pgm or "
                    ".yaml file")
        ->required()
        ->expected(2);
    add_setting(convert, "--band", "Z0,Z1", "convert.band", "The heights that a 2D map shows");
    add_switch(convert, "--mesh", "convert.mesh",
               "Write triangles rather than points to a .ply file");
    convert.add_flag("--force", request_.force, "Replace the output");
    add_setting_options(convert);
  }

  void add_replay() {
    CLI::App& run = add_slam_run("replay", "SLAM on a recorded log", printing(replay));
    add_log(run);
    add_setting(run, "--poses", "FILE", "replay.poses", "As --odometry, but trusted: only map");
    add_setting(run, "--method", "segslam|rbpf", "slam.method",
                "SegSLAM, or one plain particle filter");
    add_setting(run, "--scenery", "still|changing", "slam.scenery",
                "With changing, people are left out and doors are followed");
    add_readings(run, "FILE.csv|TOPIC");
    add_surveys(run);
    add_setting(run, "--name", "NAME", "team.member", "Whose rows to take, of several robots'");
    add_setting(run, "--recognizer", "keypoints|objects", "replay.recognizer",
                "Also close loops by these, wherever the search fails");
  }

  void add_localize() {
    CLI::App& run = add_run("localize", "Track a log in a frozen map", printing(localize));
    add_setting(run, "MAP", "", "localize.map",
                "A .bt or .ot map, a state.cenote, a run's folder or a .csv of landmarks");
    add_log(run);
    add_switch(run, "--refine", "localize.refine", "Also improve a map of landmarks");
    add_setting(run, "--start", "X,Y,Z[,YAW]", "localize.start",
                "About where the first scan is; without it the whole map is searched");
    add_setting(run, "--start-error", "M", "localize.start_error", "How far that may be out");
  }

  void add_entropy() {
    CLI::App& entropy = add("entropy", "Entropy of maps or runs, side by side", entropy_command);
    entropy.add_option("MAP_OR_RUN", request_.inputs, "A .bt or .ot map, or a run's folder")
        ->required();
    entropy
        .add_option("--out", request_.out,
                    "Folder for the table over time and the pictures; a run's own by default")
        ->type_name("DIR");
    add_setting(entropy, "--slice", "Z", "entropy.slice", "Height of the slice");
    add_setting_options(entropy);
  }

  void add_consistency() {
    CLI::App& command =
        add("consistency", "Repeated trials: NEES and credible-region tests", consistency_command);
    add_setting(command, "WORLD", "", "explore.world",
                "As for explore; the figure-eight by default");
    add_setting(command, "--route", "FILE", "consistency.route", "Waypoints, as rows of x y z");
    add_setting(command, "--trials", "N", "consistency.trials",
                "Runs of each method on each route");
    add_setting(command, "--drift", "none|typical|severe", "explore.drift",
                "Error of the odometry");
    command.add_option("--out", request_.out, "Folder for a table of every trial")
        ->type_name("DIR");
    command.add_flag("--force", request_.force, "Replace that table");
    add_setting_options(command);
  }

  void add_trials() {
    CLI::App& command =
        add("trials", "A grid of runs on Ray, with a table and a page of curves",
            [this](const Request& request) -> int { run_trials(request, trials_); });
    add_input(command, "SPEC", "A TOML file of worlds or logs, settings and seeds");
    command
        .add_option("--out", request_.out, "Folder for the results, and to go on in after a kill")
        ->type_name("DIR")
        ->required();
    command.add_option("--address", trials_.address, "A running Ray cluster; or auto")
        ->type_name("HOST:PORT");
    command.add_option("--jobs", trials_.jobs, "The most trials at once")
        ->type_name("N")
        ->check(CLI::Range(1, 1'000'000));
    command.add_flag("--keep-runs", trials_.keeps_runs, "Keep each run's own folder, under runs/");
    command.add_flag("--force", request_.force, "Repeat the trials that are done already");
  }

  void add_calibrate() {
    CLI::App& command =
        add("calibrate", "Mounting offsets of a spinning laser", printing(calibrate_laser));
    add_input(command, "LOG", "A bag with LaserScan and tf, or a table of roll, angle and range");
    add_setting(command, "--topic", "NAME", "replay.topic", "The laser's topic");
  }

  void add_plan() {
    CLI::App& plan = add("plan", "A safe path for a vehicle in a saved map", plan_command);
    add_input(plan, "MAP", "A .bt or .ot map, or a run's folder");
    add_setting(plan, "--from", "X,Y,Z[,YAW]", "plan.from", "The start; a rover's yaw in radians");
    add_setting(plan, "--to", "X,Y,Z", "plan.to", "The goal");
    add_setting(plan, "--robot", "drone|rover|diff|auv", "explore.robot", "The vehicle");
    add_setting(plan, "--bounds", "X0,Y0,Z0,X1,Y1,Z1", "explore.bounds", "The box to stay in");
    add_setting(plan, "--cell-risk", "SHARE", "plan.cell_risk",
                "Avoid voxels that are obstacles in more of the map samples, if any path can");
    add_setting(plan, "--risk-map", "FILE", "plan.risk_map", "Write those shares as CSV");
    add_setting(plan, "--max-risk", "SHARE", "plan.max_risk",
                "Of a run's map samples, the share in which the path may fail");
    plan.add_option("--out", request_.out, "Also write the path, as rows of x y z")
        ->type_name("FILE");
    plan.add_flag("--force", request_.force, "Replace that file");
    add_setting_options(plan);
  }

  void add_match() {
    CLI::App& match = add("match", "Align two scans or maps", printing(match_inputs));
    match.add_option("SOURCE_AND_TARGET", request_.inputs, "Point clouds, maps or runs")
        ->required()
        ->expected(2);
    add_setting(match, "--guess", "X,Y,Z,YAW", "match.guess",
                "Roughly where the source is in the target");
    add_setting(match, "--method", "NAME", "match.method",
                "search (the default), point-to-plane, binned-icp, isosurface-icp, lucas-kanade, "
                "lucas-kanade-regions, keypoints or objects");
    add_setting(match, "--detector", "NAME", "match.detector",
                "Of keypoints: narf, iss, harris, kpq or kpq-multiscale (the default)");
    add_setting(match, "--search", "M", "match.search", "How far to look each way");
    add_setting(match, "--motion", "planar|gravity|free", "slam.motion", "Coordinates to estimate");
    add_setting_options(match);
  }

  void add_optimize() {
    CLI::App& command = add("optimize", "Optimise g2o pose graphs, rejecting false closures",
                            printing(optimize_graph));
    command.add_option("GRAPH", request_.inputs, "Files that together hold one graph")->required();
    command.add_option("--out", request_.out, "The optimised graph")->type_name("FILE")->required();
    command.add_flag("--keep-all", request_.keep_all, "Trust every edge");
    command.add_flag("--force", request_.force, "Allow the output to replace an input");
  }

  CLI::App app_{"Cenote: 3D mapping, localisation and exploration under drift.", "cenote"};
  Subcommand chosen_;
  TrialsOptions trials_;
};

// Under ./run, which names itself in this variable, that installs the library and repeats the
// command.
void start_again_with(const char* library, std::vector<std::string> words) {
  const char* installer = std::getenv("CENOTE_INSTALLER");
  if (installer == nullptr) return;
  words.insert(words.begin(), {installer, "add", library});
  replace_process(std::move(words));
}

}  // namespace

int run_command_line(std::vector<std::string> arguments) {
  std::signal(SIGXFSZ, SIG_IGN);  // A quota then fails a write, as a full disk does.
  forget_diagnostics();
  return exit_status_of([&] {
    try {
      return CommandLine().run(arguments);
    } catch (const MissingLibrary& missing) {
      start_again_with(missing.name(), arguments);
      throw;
    }
  });
}

}  // namespace cenote
