#include "cenote/planner/internal/space/safe_regions.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {

std::pair<size_t, size_t> SafeRegions::in_block(const Block& block) {
  const auto [entry, is_new] = blocks_.try_emplace(block);
  if (is_new) {
    const size_t first = regions_.size();
    for (const BrickMask& voxels : connected_parts(safe_.in_block(block))) {
      regions_.push_back({block, voxels, block * kBrickSide + middle_of(voxels),
                          count_of(voxels) / double{kBrickVoxels}});
    }
    entry->second = {first, regions_.size()};
  }
  return entry->second;
}

std::optional<size_t> SafeRegions::holding(const Voxel& voxel) {
  for (auto [id, end] = in_block(block_of(voxel)); id < end; ++id) {
    if (holds(regions_[id].voxels, voxel)) return id;
  }
  return std::nullopt;
}

std::optional<Voxel> SafeRegions::entry_from(const Vector3& point) {
  const Octree& map = space_.map();
  const Voxel own = map.voxel_at(point);
  if (holding(own)) return own;

  const Vector3 reach = Vector3::Constant(2 * space_.clearance());
  std::vector<Voxel> safe;
  for_each_in({map.voxel_at(point - reach), map.voxel_at(point + reach)}, [&](const Voxel& voxel) {
    if (holding(voxel)) safe.push_back(voxel);
  });
  std::ranges::stable_sort(safe, {},
                           [&](const Voxel& voxel) { return (voxel - own).squaredNorm(); });
  safe.resize(std::min(safe.size(), kRegionSearch.most_entries));
  const auto found = std::ranges::find_if(
      safe, [&](const Voxel& voxel) { return space_.connects(point, map.centre_of(voxel)); });
  return found == safe.end() ? std::nullopt : std::optional(*found);
}

}  // namespace cenote
