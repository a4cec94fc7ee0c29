#include "cenote/drivers/settings/mission_setup.hpp"

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/reading_table.hpp"

namespace cenote {
namespace {

std::vector<Box> areas_of(const MissionSettings& mission) {
  const std::vector<double>& numbers = mission.keep_out;
  if (numbers.size() % 6 != 0)
    throw InputError("--keep-out", "expected six numbers for each: x0,y0,z0,x1,y1,z1");
  std::vector<Box> areas;
  for (auto area = numbers.begin(); area != numbers.end(); area += 6)
    areas.push_back(*box_of({area, area + 6}, "--keep-out"));
  return areas;
}

}  // namespace

Path goals_of(const MissionSettings& mission) {
  if (mission.goals.size() % 3 != 0) throw InputError("--goal", "expected x,y,z for each");
  Path goals;
  for (size_t i = 0; i < mission.goals.size(); i += 3) goals.emplace_back(&mission.goals[i]);
  return goals;
}

void check_mission(const Settings& settings) {
  if (settings.mission.is_base_led && settings.team.config.formation != Formation::none)
    throw InputError("--base-led", "robots that the station leads cannot keep a formation");
  Explorer trial(settings.explorer);
  trial.keep_out_of(areas_of(settings.mission));
  trial.go_to(goals_of(settings.mission));
}

ExplorerConfig explorer_config_of(const Settings& settings) {
  ExplorerConfig config = settings.explorer;
  const MissionSettings& mission = settings.mission;
  if (config.after_goals == AfterGoals::wait && !mission.accepts_commands && !mission.is_base_led)
    config.after_goals = AfterGoals::end;
  return config;
}

void give_orders(Robot& robot, const MissionSettings& mission, const MissionSettings& before) {
  if (mission.keep_out != before.keep_out) robot.keep_out_of(areas_of(mission));
  if (mission.is_base_led && !before.is_base_led) robot.go_to({});
  if (mission.goals == before.goals) return;
  mission.goals.empty() ? robot.explore() : robot.go_to(goals_of(mission));
}

std::optional<team::TeamKey> key_of(const MissionSettings& mission) {
  constexpr size_t kLongestKey = 1 << 16;
  if (mission.key_file.empty()) return std::nullopt;
  std::string bytes = read_bytes(mission.key_file, kLongestKey);
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff"))
    bytes = read_text(mission.key_file);
  return team::TeamKey(bytes, mission.key_file);
}

std::map<std::string, Vector3> base_tags_of(const MissionSettings& mission) {
  std::map<std::string, Vector3> tags;
  for (const NamedPlace& each : read_places(mission.base_tags)) tags[each.name] = each.position;
  if (tags.size() < 2) throw InputError(mission.base_tags, "a heading needs at least two tags");
  return tags;
}

}  // namespace cenote
