#include "cenote/team/internal/sharing/layout.hpp"

#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/weighted_fusion.hpp"
#include "cenote/team/internal/sharing/cell_coding.hpp"

namespace cenote::team {

void transfer(Archive& archive, Placed& placed) {
  archive(placed.island);
  transfer_briefly(archive, placed.island_from_submap);
}

std::vector<SubmapId> place_new_submaps(const SubmapDatabase& database, Layout& layout) {
  std::vector<SubmapId> placed;
  // A robot that has restarted has two ids, which may sort either way.
  for (size_t before = SIZE_MAX; std::exchange(before, placed.size()) != placed.size();) {
    for (const auto& [id, summary] : database.summaries) {
      if (layout.contains(id) || (summary.previous && !layout.contains(*summary.previous)))
        continue;
      const Placed base = summary.previous ? layout.at(*summary.previous) : Placed{id};
      const Pose pose = base.island_from_submap * summary.pose;
      if (!is_on_earth(pose.translation())) continue;
      layout[id] = {base.island, pose};
      placed.push_back(id);
    }
  }
  return placed;
}

SubmapId main_island(const SubmapDatabase& database, const Layout& layout) {
  std::map<std::tuple<int32_t, MemberId, SubmapId>, size_t> sizes;
  for (const auto& [id, placed] : layout) {
    if (placed.island == kWorld) return kWorld;
    ++sizes[{database.priority_of(id.author), id.author, placed.island}];
  }
  const auto largest = std::ranges::max_element(sizes, {}, [](const auto& entry) {
    return std::tuple(std::get<0>(entry.first), entry.second);
  });
  return largest == sizes.end() ? kWorld : std::get<2>(largest->first);
}

size_t island_count(const SubmapDatabase& database, const Layout& layout) {
  std::set<SubmapId> islands;
  for (const auto& [id, placed] : layout) {
    if (database.has_map(id)) islands.insert(placed.island);
  }
  return islands.size();
}

double displacement(const Pose& before, const Pose& after, double resolution) {
  constexpr double kLeverVoxels = 60;
  const Vector6 change = difference(after, before);
  return change.head<3>().norm() + kLeverVoxels * resolution * change.tail<3>().norm();
}

Octree fused_map(const SubmapDatabase& database, const Layout& layout, const SubmapId& island,
                 double resolution) {
  WeightedFusion fusion(resolution);
  for (const auto& [id, placed] : layout) {
    if (placed.island == island && database.has_map(id))
      fusion.add(map_of(cells_from(database.contents.at(id)), resolution),
                 placed.island_from_submap, database.summaries.at(id).path);
  }
  return fusion.map();
}

Cells cells_from(const Bytes& bytes) {
  try {
    return unpacked(*bytes);
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace cenote::team
