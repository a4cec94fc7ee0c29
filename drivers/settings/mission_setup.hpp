#pragma once

#include "cenote/autonomy/robot.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// Throws `InputError` for goals, areas or options that make no sense together.
void check_mission(const Settings& settings);
Path goals_of(const MissionSettings& mission);
/// The planner's settings. A robot that nobody can send on does not wait at its last goal.
ExplorerConfig explorer_config_of(const Settings& settings);
/// Gives a robot that explores the goals and areas of `mission`, unless it had them from `before`.
void give_orders(Robot& robot, const MissionSettings& mission, const MissionSettings& before = {});

/// Nothing if no key file is named.
std::optional<team::TeamKey> key_of(const MissionSettings& mission);
/// By their ids.
std::map<std::string, Vector3> base_tags_of(const MissionSettings& mission);

}  // namespace cenote
