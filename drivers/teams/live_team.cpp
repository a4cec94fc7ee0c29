#include "cenote/drivers/teams/live_team.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/planner/internal/explorer_access.hpp"

namespace cenote {

LiveTeam::LiveTeam(TeamNode& node, const Settings& settings)
    : node_(node),
      settings_(settings),
      robot_({live_identity_of(settings),
              {settings.slam.resolution, settings.slam.motion.value()},
              settings.team.config,
              kLiveTiming},
             settings.explorer.vehicle) {
  const std::vector<double>& start = settings.team.start;
  if (!start.empty()) robot_.set_start(level_pose(Vector3(start.data()), start[3]));
  const MissionSettings& mission = settings.mission;
  if (const auto key = key_of(mission))
    robot_.set_key(*key, mission.accepts_commands || mission.is_base_led);
  if (!mission.base_tags.empty()) robot_.find_start_by(base_tags_of(mission));
}

Teamwork& LiveTeam::listen() {
  node_.listen(robot_.member());
  robot_.set_time(node_.now());
  return robot_;
}

void LiveTeam::attend(Slam& slam, bool has_new_scan) {
  constexpr double kLongestScan = 2;  // s; between scans a robot would seem to stand still
  if (has_new_scan) scan_at_ = node_.now();
  listen();
  if (node_.now() > scan_at_ + kLongestScan) {
    robot_.share(slam);
    robot_.announce(slam, nullptr, {});
  }
  node_.speak(robot_.member());
  for (const auto& [is_refusal, text] : robot_.take_command_log())
    is_refusal ? warn(text) : fmt::print(stderr, "{}\n", text);
}

void LiveTeam::finish(Robot& robot, const Plan& last_plan, const FilePath& folder,
                      const Reporter* reporter) {
  Slam& slam = robot.slam();
  const Explorer* explorer = RobotAccess(robot).explorer();
  const bool has_ended = last_plan.status != ExplorationStatus::exploring;
  constexpr double kLongestFarewell = 15;  // s
  constexpr double kQuietSeconds = 5;      // for the last submaps of others that are ending too
  team::Member& member = robot_.member();
  for (Stopwatch waited, quiet;; node_.wait(0.02)) {
    const bool is_packing = robot_.share_rest(slam);
    listen();
    if (has_ended) robot_.announce(slam, &last_plan, ExplorerAccess::report(*explorer));
    node_.speak(member);
    if (is_packing || !member.is_settled()) quiet = {};
    const bool is_alone = member.peer_table().neighbours().empty() && member.is_settled();
    if (!is_packing &&
        (is_alone || quiet.seconds() > kQuietSeconds || waited.seconds() > kLongestFarewell))
      break;
  }
  node_.flush();

  LocalTeam local_team = LocalTeam::station_from(member, member.identity(), {});
  create_directories(folder / "team");
  write_team_folder(folder / "team", local_team, {"station", toml_of(fields_of(settings_))},
                    settings_.team.name, facts(), reporter);
  write_tum(folder / "team" / "trajectory.tum", robot_.trajectory(slam));
}

}  // namespace cenote
