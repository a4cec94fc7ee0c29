#include <fmt/core.h>

#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/checkpoint_timer.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/teams/dispatch_results.hpp"
#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/drivers/teams/team_node.hpp"
#include "cenote/drivers/teams/team_scene.hpp"
#include "cenote/drivers/teams/team_viewer.hpp"

namespace cenote {
namespace {

// Waits to hear a member. Returns nothing if the user gives up first.
std::optional<team::Basis> basis_of_team(const TeamNode& node) {
  for (; !Interruption::is_requested(); node.wait(0.05)) {
    if (const std::optional<team::Basis> basis = node.overheard_basis()) return basis;
  }
  return std::nullopt;
}

}  // namespace

Facts run_station(const Request& request) {
  const std::unique_ptr<SavedRun> saved = run_to_resume(request);
  Settings settings = settings_from(request, assignments_of(saved.get()));
  if (settings.team.name.empty()) throw InputError("station needs --team NAME");
  if (saved && saved->record().command != "station")
    throw InputError(saved->path(), "is not a station's");
  const std::optional<team::TeamKey> key = key_of(settings.mission);
  if (settings.mission.is_base_led && !key) throw InputError("--base-led needs --key");
  if (!settings.mission.is_base_led && !settings.mission.goals.empty())
    throw InputError("a station gives goals only with --base-led");
  settings.mission.key_file = lasting_path(settings.mission.key_file);
  const Settings robots = robot_settings_from(request, assignments_of(saved.get()));
  check_mission(robots);
  if (settings.team.member.empty()) settings.team.member = "station";
  const team::Identity own = live_identity_of(settings);
  const team::Identity identity = station_identity(own.id, own.name, own.priority);
  const tbb::global_control threads = use_processors(settings);
  const Interruption interruption;
  TeamNode node(settings);
  const FilePath folder = claimed_folder(request, "station", folder_of(saved.get()));
  TeamViewer window(request, settings.team.name);
  fmt::print(stderr, "listening for the team on domain {}; Ctrl-C ends it\n",
             domain_of(team_network_of(settings)));

  std::optional<LocalTeam> local_team;
  if (saved) {
    local_team.emplace(LocalTeam::station_from(
        LocalTeam(*saved, settings.team.config).reference_member(), identity, kLiveTiming));
  } else if (const std::optional<team::Basis> basis = basis_of_team(node)) {
    local_team.emplace(*basis, settings.team.config).add_station(identity, kLiveTiming);
  } else {
    return {{"stop_reason", std::string("interrupted")}, {"robots", 0}};
  }
  RunRecord record{"station", toml_of(fields_of(settings))};
  std::optional<team::Dispatcher> dispatcher;
  if (settings.mission.is_base_led)
    dispatcher.emplace(*local_team->station, *key, robots.explorer, goals_of(settings.mission));
  // Robots that have ended stay until they have handed over their last submaps.
  const auto is_done = [&] {
    return dispatcher && dispatcher->is_done() &&
           local_team->station->peer_table().neighbours().empty() &&
           local_team->station->is_settled();
  };
  for (CheckpointTimer checkpoints(settings.checkpoint_seconds);
       !Interruption::is_requested() && !is_done(); node.wait(0.05)) {
    node.listen(*local_team->station);
    if (dispatcher) dispatcher->step(*local_team->station, node.now());
    window.attend(*local_team);
    node.speak(*local_team->station);
    if (checkpoints.is_due()) checkpoints.run([&] { local_team->checkpoint(folder, record); });
  }
  record.wall_seconds = node.now();
  Facts facts{{"stop_reason", std::string(is_done() ? "complete" : "interrupted")}};
  if (dispatcher) append(facts, assignment_facts(*dispatcher));
  append(facts, node.facts_of(*local_team->station));
  Scene scene =
      write_team_folder(folder, *local_team, record, settings.team.name, facts, request.reporter);
  if (dispatcher) write_file(folder / "goals.csv", assignment_table(*dispatcher));
  return window.close(std::move(scene));
}

}  // namespace cenote
