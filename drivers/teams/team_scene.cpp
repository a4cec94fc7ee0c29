#include "cenote/drivers/teams/team_scene.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

// Whether the graph has come to rest at one of its modes.
bool is_in_force(const team::Match& match, const team::Member& member) {
  const team::Layout& layout = member.layout();
  const auto is_there = [&](const team::SubmapId& id) {
    return layout.contains(id) && !member.database().is_removed(id);
  };
  if (!is_there(match.from) || !is_there(match.to)) return false;
  const team::Placed& from = layout.at(match.from);
  const team::Placed& to = layout.at(match.to);
  const MixtureGraph pair{
      member.basis().motion, {from.island_from_submap, to.island_from_submap}, {}, {}};
  return from.island == to.island && is_active(pair, {0, 1, match.modes});
}

// A station has no scans, only the few places that each submap's summary gives.
std::vector<Track> tracks_from_summaries(const team::Member& member, const team::SubmapId& island) {
  std::map<std::string, std::multimap<uint32_t, team::SubmapId>> submaps;
  for (const auto& [id, placed] : member.layout()) {
    if (placed.island == island && member.database().summaries.contains(id))
      submaps[member.database().name_of(id.author)].emplace(id.number, id);
  }
  std::vector<Track> tracks;
  for (const auto& [name, ids] : submaps) {
    Trajectory& poses = tracks.emplace_back(Track{name, {}, true}).poses;
    for (const auto& [number, id] : ids) {
      for (const Point& place : member.database().summaries.at(id).path)
        poses.push_back(
            {static_cast<double>(poses.size()), member.layout().at(id).island_from_submap *
                                                    Eigen::Translation3d(place.cast<double>())});
    }
  }
  return tracks;
}

std::string state_of(const team::SubmapId& id, const team::Member& member,
                     const team::SubmapId& island) {
  if (member.database().is_removed(id)) return "deleted";
  return member.layout().at(id).island == island ? "joined" : "apart";
}

}  // namespace

Scene team_scene(LocalTeam& local_team, std::string title, Octree map) {
  const team::Member& member = local_team.reference_member();
  const team::SubmapDatabase& database = member.database();
  const team::Layout& layout = member.layout();
  const team::SubmapId island = main_island(database, layout);
  const std::vector<std::string> apart = robots_apart(member);
  Scene scene{std::move(title), std::move(map), {}};
  for (LocalTeam::Participant& participant : local_team.participants) {
    const std::string& name = participant.teamwork.member().identity().name;
    if (std::ranges::count(apart, name) == 0)
      scene.tracks.push_back({name, participant.teamwork.trajectory(participant.slam()), true});
  }
  if (local_team.participants.empty()) scene.tracks = tracks_from_summaries(member, island);
  if (scene.tracks.empty()) scene.tracks.push_back({"estimate", {}});
  const auto place_of = [&](const team::SubmapId& id) -> Vector3 {
    return layout.at(id).island_from_submap.translation();
  };
  for (const auto& entry : layout) {
    const team::SubmapId& id = entry.first;
    scene.submaps.push_back({database.label_of(id), place_of(id), state_of(id, member, island)});
  }
  size_t in_force = 0;
  for (const auto& [pair, matches] : database.matches) {
    for (const team::Match& match : matches) {
      if (!is_in_force(match, member)) continue;
      ++in_force;
      if (layout.at(match.from).island == island)
        scene.joins.insert(scene.joins.end(), {place_of(match.from), place_of(match.to)});
    }
  }
  for (const team::Correction& each : database.corrections) {
    const std::string text = fmt::format("{}: {}", each.number, each.text);
    if (each.number > 0 && std::ranges::count(scene.corrections, text) == 0)
      scene.corrections.push_back(text);
  }
  scene.landmarks = local_team.landmarks();
  scene.summary = local_team.facts();
  append(scene.summary, {{"matches", in_force}, {"corrections", scene.corrections.size()}});
  return scene;
}

std::vector<std::string> robots_apart(const team::Member& member) {
  const team::SubmapId island = main_island(member.database(), member.layout());
  std::map<std::string, bool> is_joined;
  for (const auto& [id, placed] : member.layout())
    is_joined[member.database().name_of(id.author)] |= placed.island == island;
  std::vector<std::string> apart;
  for (const auto& [name, joined] : is_joined) {
    if (!joined) apart.push_back(name);
  }
  return apart;
}

std::string submap_table(const team::Member& member) {
  const team::SubmapDatabase& database = member.database();
  const team::SubmapId island = main_island(database, member.layout());
  std::string text = "submap,uuid,state,island,x,y,z,yaw,bytes\n";
  for (const auto& [id, placed] : member.layout()) {
    const Vector3 position = placed.island_from_submap.translation();
    text += fmt::format("{},{},{},{},{:.4f},{:.4f},{:.4f},{:.5f},{}\n", database.label_of(id),
                        uuid_of(id), state_of(id, member, island), database.label_of(placed.island),
                        position.x(), position.y(), position.z(), yaw_of(placed.island_from_submap),
                        database.contents.contains(id) ? database.contents.at(id)->size() : 0);
  }
  return text;
}

std::string match_table(const team::Member& member) {
  constexpr std::array kVerdicts{"outvoted", "conflicts", "too little overlap"};
  std::string text = "submap,other,modes,verdict\n";
  for (const auto& [pair, matches] : member.database().matches) {
    for (const team::Match& match : matches)
      text += fmt::format("{},{},{},{}\n", member.database().label_of(match.from),
                          member.database().label_of(match.to), match.modes.size(),
                          is_in_force(match, member)
                              ? "in force"
                              : kVerdicts.at(static_cast<size_t>(match.verdict)));
  }
  return text;
}

}  // namespace cenote
