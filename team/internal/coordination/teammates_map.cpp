#include "cenote/team/internal/coordination/teammates_map.hpp"

#include <utility>
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {

bool TeammatesMap::is_out_of_date(const Poses& wanted, const std::optional<Vector3>& robot) const {
  const double voxel = map().resolution();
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
  const double voxel = map().resolution();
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

}  // namespace cenote::team
