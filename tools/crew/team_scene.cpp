#include "cenote/tools/crew/team_scene.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

// Whether the graph has come to rest at one of its modes.
bool is_in_force(const team::Match& match, const team::Member& member) {
  const team::Layout& layout = member.layout();
  const auto is_there = [&](const team::SubmapId& id) {
    return layout.contains(id) && !member.atlas().is_removed(id);
  };
  if (!is_there(match.from) || !is_there(match.to)) return false;
  const team::Placed& from = layout.at(match.from);
  const team::Placed& to = layout.at(match.to);
  const MixtureGraph pair{
      member.basis().motion, {from.island_from_submap, to.island_from_submap}, {}, {}};
  return from.island == to.island && is_active(pair, {0, 1, match.modes});
}

// A station has no scans, only the few places that each submap's outline gives.
std::vector<Track> tracks_from_outlines(const team::Member& member, const team::SubmapId& island) {
  std::map<std::string, std::multimap<uint32_t, team::SubmapId>> submaps;
  for (const auto& [id, placed] : member.layout()) {
    if (placed.island == island && member.atlas().outlines.contains(id))
      submaps[member.atlas().name_of(id.author)].emplace(id.number, id);
  }
  std::vector<Track> tracks;
  for (const auto& [name, ids] : submaps) {
    Trajectory& poses = tracks.emplace_back(Track{name, {}, true}).poses;
    for (const auto& [number, id] : ids) {
      for (const Point& place : member.atlas().outlines.at(id).path)
        poses.push_back(
            {static_cast<double>(poses.size()), member.layout().at(id).island_from_submap *
                                                    Eigen::Translation3d(place.cast<double>())});
    }
  }
  return tracks;
}

std::string state_of(const team::SubmapId& id, const team::Member& member,
                     const team::SubmapId& island) {
  if (member.atlas().is_removed(id)) return "deleted";
  return member.layout().at(id).island == island ? "joined" : "apart";
}

}  // namespace

Scene team_scene(Crew& crew, std::string title, Octree map) {
  const team::Member& member = crew.spokesman();
  const team::Atlas& atlas = member.atlas();
  const team::Layout& layout = member.layout();
  const team::SubmapId island = main_island(atlas, layout);
  const std::vector<std::string> apart = robots_apart(member);
  Scene scene{std::move(title), std::move(map), {}};
  for (Crew::Hand& hand : crew.hands) {
    const std::string& name = hand.teamwork.member().identity().name;
    if (std::ranges::count(apart, name) == 0)
      scene.tracks.push_back({name, hand.teamwork.trajectory(hand.slam()), true});
  }
  if (crew.hands.empty()) scene.tracks = tracks_from_outlines(member, island);
  if (scene.tracks.empty()) scene.tracks.push_back({"estimate", {}});
  const auto place_of = [&](const team::SubmapId& id) -> Vector3 {
    return layout.at(id).island_from_submap.translation();
  };
  for (const auto& entry : layout) {
    const team::SubmapId& id = entry.first;
    scene.submaps.push_back({atlas.label_of(id), place_of(id), state_of(id, member, island)});
  }
  size_t in_force = 0;
  for (const auto& [pair, matches] : atlas.matches) {
    for (const team::Match& match : matches) {
      if (!is_in_force(match, member)) continue;
      ++in_force;
      if (layout.at(match.from).island == island)
        scene.joins.insert(scene.joins.end(), {place_of(match.from), place_of(match.to)});
    }
  }
  for (const team::Correction& each : atlas.corrections) {
    const std::string text = fmt::format("{}: {}", each.number, each.text);
    if (each.number > 0 && std::ranges::count(scene.corrections, text) == 0)
      scene.corrections.push_back(text);
  }
  scene.landmarks = crew.landmarks();
  scene.summary = crew.facts();
  append(scene.summary, {{"matches", in_force}, {"corrections", scene.corrections.size()}});
  return scene;
}

std::vector<std::string> robots_apart(const team::Member& member) {
  const team::SubmapId island = main_island(member.atlas(), member.layout());
  std::map<std::string, bool> is_joined;
  for (const auto& [id, placed] : member.layout())
    is_joined[member.atlas().name_of(id.author)] |= placed.island == island;
  std::vector<std::string> apart;
  for (const auto& [name, joined] : is_joined) {
    if (!joined) apart.push_back(name);
  }
  return apart;
}

std::string submap_table(const team::Member& member) {
  const team::Atlas& atlas = member.atlas();
  const team::SubmapId island = main_island(atlas, member.layout());
  std::string text = "submap,uuid,state,island,x,y,z,yaw,bytes\n";
  for (const auto& [id, placed] : member.layout()) {
    const Vector3 position = placed.island_from_submap.translation();
    text += fmt::format("{},{},{},{},{:.4f},{:.4f},{:.4f},{:.5f},{}\n", atlas.label_of(id),
                        uuid_of(id), state_of(id, member, island), atlas.label_of(placed.island),
                        position.x(), position.y(), position.z(), yaw_of(placed.island_from_submap),
                        atlas.contents.contains(id) ? atlas.contents.at(id)->size() : 0);
  }
  return text;
}

std::string match_table(const team::Member& member) {
  constexpr std::array kVerdicts{"outvoted", "conflicts", "too little overlap"};
  std::string text = "submap,other,modes,verdict\n";
  for (const auto& [pair, matches] : member.atlas().matches) {
    for (const team::Match& match : matches)
      text += fmt::format("{},{},{},{}\n", member.atlas().label_of(match.from),
                          member.atlas().label_of(match.to), match.modes.size(),
                          is_in_force(match, member)
                              ? "in force"
                              : kVerdicts.at(static_cast<size_t>(match.verdict)));
  }
  return text;
}

}  // namespace cenote
