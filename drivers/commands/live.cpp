#include <fmt/core.h>

#include "cenote/autonomy/internal/defaults.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/commands/live_run.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/ros2/live_feed.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"

namespace cenote {
namespace {

Settings live_settings_from(const Request& request, std::vector<Assignment> base) {
  Settings given = settings_from(request, base);
  if (!given.live.explores) return given;
  // Saving holds up the next command.
  base.insert(base.begin(), assignment_of("checkpoint_seconds=60"));
  // --drift says how good the odometry is, in the terms that an ideal simulation tells the filter
  // in.
  if (std::ranges::count(request.assignments, "explore.drift", &Assignment::key) > 0)
    base.insert(base.begin(), {assignment_of("explore.dynamics=ideal"),
                               assignment_of("planner.safety_margin=0.1")});
  return robot_settings_from(request, base);
}

// Also makes the files' paths last.
void check_live_mission(Settings& settings) {
  MissionSettings& mission = settings.mission;
  const bool is_led = mission.is_base_led || settings.team.config.formation != Formation::none;
  const bool is_steered =
      mission.accepts_commands || !mission.goals.empty() || !mission.keep_out.empty();
  if ((is_led || is_steered) && !settings.live.explores)
    throw InputError("goals, areas, formations and commands need --explore");
  if (is_led && (settings.team.name.empty() || mission.key_file.empty()))
    throw InputError("--base-led and --formation need --team and --key");
  if (settings.live.explores) check_mission(settings);
  key_of(mission);
  if (!mission.base_tags.empty()) base_tags_of(mission);
  mission.key_file = lasting_path(mission.key_file);
  mission.base_tags = lasting_path(mission.base_tags);
}

// Waits for the first frame. Returns nothing if the user gives up first.
std::optional<Frame> first_frame(RosNode& node, LiveFeed& feed,
                                 std::optional<VelocityCommander>& commander,
                                 const LiveConfig& live) {
  constexpr double kPatience = 10;  // s
  fmt::print(stderr, "waiting for scans on ROS domain {}{}\n", ros_domain(),
             live.network.is_loopback() ? ", on loopback" : "");
  for (std::optional<Stopwatch> waited{std::in_place}; !Interruption::is_requested();
       node.wait(0.01)) {
    if (commander) commander->follow_subscribers();
    if (std::optional<Frame> frame = feed.next()) return frame;
    if (!waited || waited->seconds() < kPatience) continue;
    waited.reset();
    warn(fmt::format("no scans yet. Is the robot on this ROS_DOMAIN_ID{}?",
                     live.network.is_loopback()
                         ? " and this machine, or does it need --interface or --peers"
                         : ""));
  }
  return std::nullopt;
}

void settle_on(const Frame& first, const Request& request, const SavedRun* saved,
               Settings& settings) {
  if (!settings.slam.scenery) settings.slam.scenery = Scenery::changing;
  if (saved != nullptr) return saved->reconcile(settings);
  SlamConfig& slam = settings.slam;
  slam = settings.live.explores ? with_defaults_for(settings.explorer, slam, {&first, 1})
                                : with_defaults_from(slam, {&first, 1});
  if (slam.weighing == Weighing::casting && !settings.live.explores)
    slam.filter = settings_from(request, sonar_defaults()).slam.filter;
}

}  // namespace

Facts run_live(const Request& given) {
  const std::unique_ptr<SavedRun> saved = run_to_resume(given);
  Settings settings = live_settings_from(given, assignments_of(saved.get()));
  if (settings.convert.band.size() % 2 != 0 || settings.convert.band.size() > 2)
    throw InputError("convert.band", "expected two heights");
  if (!settings.team.start.empty() && settings.team.start.size() != 4)
    throw InputError("--start", "expected x,y,z,yaw");
  const bool is_in_team = !settings.team.name.empty();
  if (settings.slam.weighing == Weighing::readings && (settings.live.explores || is_in_team))
    throw InputError("--no-scans",
                     "a robot needs scans to explore, or to share its map with a team");
  if (is_in_team) live_identity_of(settings);  // Refuses a bad name before the robot is waited for.
  check_live_mission(settings);
  const Interruption interruption;
  Network network = settings.live.network;
  network.is_lossy = is_in_team && domain_of(team_network_of(settings)) == ros_domain();
  RosNode node(network, settings.live.prefix.size() > 1 ? settings.live.prefix : "/cenote");
  std::optional<TeamNode> team_node;
  if (is_in_team) team_node.emplace(settings, &node);
  LiveOutput output(node, settings.live);
  std::optional<VelocityCommander> commander;
  if (settings.live.explores) commander.emplace(node, settings.live.velocity_topic);
  Request request = given;
  request.out = claimed_folder(given, "live", folder_of(saved.get()));
  request.force = true;

  LiveFeed feed(node, log_options_of(settings), settings.live.explores);
  output.status(json_of({{"state", std::string("waiting")}}));
  const std::optional<Frame> first = first_frame(node, feed, commander, settings.live);
  if (!first) {
    std::error_code unless_empty;
    remove(FilePath(request.out), unless_empty);
    return {{"stop_reason", std::string("interrupted")}, {"scans", 0}};
  }
  settle_on(*first, request, saved.get(), settings);

  RunRecord record = saved ? saved->record() : RunRecord();
  record.command = "live";
  Run run(request, settings, record, saved.get());
  std::optional<LiveTeam> team;
  if (is_in_team) team.emplace(*team_node, settings);
  LiveRun live(run, settings, feed, output, commander ? &*commander : nullptr,
               team ? &*team : nullptr, saved.get());
  if (saved && std::abs(first->time - record.last_time) > kLongestPause)
    RobotAccess(run.robot()).start_anywhere();
  live.take(*first);
  while (!live.has_ended() && !Interruption::is_requested()) {
    live.attend();
    std::optional<Frame> frame = feed.next();
    if (frame) live.take(*std::move(frame));
    node.wait(frame ? 0 : 0.01);
  }
  return live.finish();
}

}  // namespace cenote
