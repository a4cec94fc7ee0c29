#pragma once

#include "cenote/drivers/results/scene.hpp"
#include "cenote/drivers/teams/local_team.hpp"

namespace cenote {

/// The robots' tracks on the main island, its submaps and the matches that hold them, around `map`.
Scene team_scene(LocalTeam& local_team, std::string title, Octree map);

/// The robots that have no submap on the main island.
std::vector<std::string> robots_apart(const team::Member& member);

/// The texts of submaps.csv and matches.csv.
std::string submap_table(const team::Member& member);
std::string match_table(const team::Member& member);

}  // namespace cenote
