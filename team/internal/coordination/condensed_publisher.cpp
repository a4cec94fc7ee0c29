#include "cenote/team/internal/coordination/condensed_publisher.hpp"

#include <utility>

#include "cenote/graph/internal/condensing.hpp"
#include "cenote/team/internal/coordination/config.hpp"
#include "cenote/team/internal/joining/measurements.hpp"

namespace cenote::team {
namespace {

// Anything on another island may be near.
bool is_wanted(const SubmapId& id, const Member& member) {
  const SubmapDatabase& database = member.database();
  const SubmapSummary& own = database.summaries.at(id);
  const Placed& here = member.layout().at(id);
  const auto is_near = [&](const SubmapId& other, const SubmapSummary& summary, double gap) {
    const auto there = member.layout().find(other);
    if (there == member.layout().end() || database.name_of(other.author) == member.identity().name)
      return false;
    const Pose pose = here.island_from_submap.inverse() * there->second.island_from_submap;
    return there->second.island != here.island || gap_between(own, summary, pose) < gap;
  };
  const auto overlaps = [&](const auto& entry) {
    return is_near(entry.first, entry.second, overlapping_gap(own, entry.second));
  };
  const auto approaches = [&](const auto& entry) {
    const std::optional<Heartbeat>& heartbeat = entry.second.heartbeat;
    return heartbeat && is_near(heartbeat->submap, {.id = {}, .path = {heartbeat->position}},
                                1.5 * own.view_radius);
  };
  return std::ranges::any_of(database.summaries, overlaps) ||
         std::ranges::any_of(member.peer_table().neighbours(), approaches);
}

}  // namespace

void CondensedPublisher::update(std::vector<OwnSubmap>& submaps, const Placements& placements,
                                Member& member) {
  bool has_news = std::exchange(summarised_submaps_, submaps.size()) != submaps.size();
  for (OwnSubmap& each : submaps) {
    if (each.is_shared || !is_wanted(each.id, member)) continue;
    member.publish(Contents{each.id, member.database().contents.at(each.id)});
    each.is_shared = has_news = true;
  }
  if (has_news) summarise(submaps, placements, member);
}

void CondensedPublisher::summarise(std::span<const OwnSubmap> submaps, const Placements& placements,
                                   Member& member) {
  const double voxel = member.basis().resolution;
  PoseGraph graph{member.basis().motion, {}, {}};
  std::map<SubmapId, size_t> nodes;
  std::vector<size_t> shared;
  for (const OwnSubmap& each : submaps) {
    if (each.is_shared) shared.push_back(nodes.size());
    nodes.emplace(each.id, nodes.size());
    graph.world_from_node.push_back(each.own_from_submap(placements));
  }
  for (const auto& [from, to, modes, is_doubtful] :
       own_measurements(member.database(), member.basis())) {
    if (nodes.contains(from) && nodes.contains(to))
      graph.constraints.push_back(
          {nodes.at(from), nodes.at(to), modes[0].from_from_to, modes[0].information});
  }
  for (const Constraint& edge : condensed(graph, shared)) {
    const Link link{submaps[edge.from].id, submaps[edge.to].id,
                    Mode{1, edge.from_from_to, edge.information}, true};
    const auto told = published_.find(link.to);
    if (told != published_.end() && told->second.first == link.from &&
        displacement(told->second.second, edge.from_from_to, voxel) <
            kTeamwork.worth_telling * voxel)
      continue;
    published_[link.to] = {link.from, edge.from_from_to};
    member.publish(link);
  }
}

void CondensedPublisher::archive(Archive& archive) {
  archive.each_entry(published_, [&](auto& told) { archive(told.first, told.second); });
}

}  // namespace cenote::team
