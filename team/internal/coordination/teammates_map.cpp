#include "cenote/team/internal/coordination/teammates_map.hpp"

#include <utility>
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {

bool TeammatesMap::is_out_of_date(const Poses& wanted, const std::optional<Vector3>& robot) const {
  const double voxel = open_map_.resolution();
  return std::ranges::any_of(shown_.poses, [&](const auto& drawn) {
    const auto now = wanted.find(drawn.first);
    if (now == wanted.end()) return true;
    const double distance = !robot ? 0
                                   : std::min((drawn.second.translation() - *robot).norm(),
                                              (now->second.translation() - *robot).norm());
    return distance < kTeamwork.near_voxels * voxel &&
           displacement(drawn.second, now->second, voxel) > kTeamwork.most_move_voxels * voxel;
  });
}

bool TeammatesMap::update(const Poses& wanted, const SubmapDatabase& database,
                          const std::optional<Vector3>& robot, bool in_background) {
  const double voxel = open_map_.resolution();
  if (!traced_.is_running()) {
    if (!next_ && is_out_of_date(wanted, robot)) next_ = {WeightedFusion(voxel), {}};
    const TracedMap& base = next_ ? *next_ : shown_;
    const auto missing = std::ranges::find_if(
        wanted, [&](const auto& entry) { return !base.poses.contains(entry.first); });
    if (missing == wanted.end()) {
      if (next_) shown_ = *std::exchange(next_, std::nullopt);
      return false;
    }
    traced_.start(
        in_background,
        [traced = TracedMap(base), entry = *missing, cells = database.contents.at(missing->first),
         path = database.summaries.at(missing->first).path, voxel]() mutable {
          traced.fusion.add(map_with_thick_walls(cells_from(cells), voxel), entry.second, path);
          traced.poses.insert(entry);
          return std::move(traced);
        });
  }
  if (std::optional<TracedMap> drawn = traced_.result())
    (next_ ? *next_ : shown_) = *std::move(drawn);
  return true;
}

// Each is dropped once the next finished submap has taken its place.
void TeammatesMap::update_open(const Member& member,
                               const std::function<std::optional<Pose>(const SubmapId&)>& place) {
  std::vector<Bytes> cells;
  std::vector<Pose> poses;
  for (const auto& entry : member.peer_table().neighbours()) {
    const std::optional<OpenSubmap>& open = entry.second.open_submap;
    const std::optional<Pose> pose = open ? place(open->submap) : std::nullopt;
    if (!pose || member.database().has_map({open->submap.author, open->submap.number + 1}))
      continue;
    cells.push_back(open->cells);
    poses.push_back(*pose * open->submap_from_cells);
  }
  if (!open_traced_.is_running() && cells != open_cells_) {
    open_cells_ = cells;
    open_traced_.start(member.timing().works_in_background,
                       [cells, poses, voxel = open_map_.resolution()] {
                         Octree map(voxel);
                         for (size_t i = 0; i < cells.size(); ++i)
                           map.merge(map_with_thick_walls(cells_from(cells[i]), voxel), poses[i]);
                         return map;
                       });
  }
  if (std::optional<Octree> drawn = open_traced_.result()) open_map_ = *std::move(drawn);
}

bool TeammatesMap::update(const Member& member, const SubmapId& island, bool in_background) {
  const auto place = [&](const SubmapId& id) -> std::optional<Pose> {
    const auto found = member.layout().find(id);
    if (found == member.layout().end() || found->second.island != island) return std::nullopt;
    return found->second.island_from_submap;
  };
  Poses poses;
  for (const auto& entry : member.database().contents) {
    const std::optional<Pose> pose = place(entry.first);
    if (pose && member.database().has_map(entry.first)) poses[entry.first] = *pose;
  }
  update_open(member, place);
  return update(poses, member.database(), std::nullopt, in_background);
}

const Octree& TeammatesMap::map() {
  if (open_cells_.empty()) return shown_.fusion.map();
  both_.update(shown_.fusion.map(), open_map_);
  return both_.map();
}

}  // namespace cenote::team
