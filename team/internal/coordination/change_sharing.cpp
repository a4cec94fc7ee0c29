#include "cenote/team/internal/coordination/change_sharing.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/changes.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {
namespace {

constexpr std::array<Evidence, 4> kRunStates{0, kSurelyFree, kSurelyOccupied, 0};
constexpr int kLongestRun = 64;

std::string runs_of(const Octree& map, const Eigen::AlignedBox3i& voxels) {
  EvidenceTree::Finder finder(OctreeStorage::of(map).evidence);
  std::string runs;
  for_each_in(voxels, [&](const Voxel& voxel) {
    const Evidence evidence = evidence_at(finder, voxel);
    const int state = evidence == 0 ? 0 : evidence < 0 ? 1 : 2;
    const int last = runs.empty() ? -1 : static_cast<uint8_t>(runs.back());
    if (last >= 0 && (last & 3) == state && (last >> 2) + 1 < kLongestRun) {
      runs.back() = static_cast<char>(last + 4);
    } else {
      runs += static_cast<char>(state);
    }
  });
  return runs;
}

}  // namespace

std::vector<Change> changes_to_share(const Octree& earlier, const Octree& own,
                                     const Octree& teammates, const SubmapId& submap,
                                     const Pose& submap_from_own) {
  const double voxel = own.resolution();
  std::vector<MapChange> found =
      changes_between(earlier, own, {.fewest_voxels = kTeamwork.fewest_changed_voxels});
  std::ranges::move(
      changes_between(earlier, own,
                      {kTeamwork.shared_tolerance, kTeamwork.fewest_changed_voxels, &teammates}),
      std::back_inserter(found));
  std::vector<Change> changes;
  for (const MapChange& each : found) {
    const Box box = grown(each.box, kTeamwork.change_margin_voxels * voxel);
    const Eigen::AlignedBox3i voxels(own.voxel_at(box.min()), own.voxel_at(box.max()));
    // So large a change is drift.
    if (voxels.sizes().maxCoeff() >= kLargestChange) continue;
    changes.push_back({submap,
                       submap_from_own * Eigen::Translation3d(voxels.min().cast<double>() * voxel),
                       voxels.sizes() + Voxel::Ones(), runs_of(own, voxels)});
  }
  return changes;
}

// Each of the patch's voxels takes the state at its centre, so doors stay as wide as they were. The
// obstacles are then put back one by one, so that none is lost.
MapPatch map_patch_of(const Change& change, const Pose& own_from_submap, double resolution) {
  std::vector<Evidence> states;
  const auto count = static_cast<size_t>(change.sizes.prod());
  for (const char run : change.runs) {
    if (states.size() >= count) break;
    states.insert(states.end(), (static_cast<uint8_t>(run) >> 2) + 1, kRunStates[run & 3]);
  }
  states.resize(count);
  const Eigen::AlignedBox3i given(Voxel::Zero(), change.sizes - Voxel::Ones());
  const auto state_at = [&](const Voxel& voxel) {
    return states[voxel.x() + change.sizes.x() * (voxel.y() + change.sizes.y() * voxel.z())];
  };
  const Pose own_from_voxels = own_from_submap * change.submap_from_voxels;
  const Pose voxels_from_own = own_from_voxels.inverse();
  MapPatch patch{
      transformed({Vector3::Zero(), change.sizes.cast<double>() * resolution}, own_from_voxels),
      Octree(resolution)};
  Octree& map = patch.map;
  for_each_in({block_of(map.voxel_at(patch.box.min())), block_of(map.voxel_at(patch.box.max()))},
              [&](const Block& block) {
                BrickValues values{};
                for (int i = 0; i < kBrickVoxels; ++i) {
                  const Voxel source = map.voxel_at(
                      voxels_from_own * map.centre_of(block * kBrickSide + offset_in_brick(i)));
                  if (given.contains(source)) values[i] = state_at(source);
                }
                set_values(OctreeStorage::of(map).evidence.slot(block), values);
              });
  for_each_in(given, [&](const Voxel& voxel) {
    if (state_at(voxel) > 0)
      map.fill(map.voxel_at(own_from_voxels * map.centre_of(voxel)), 1, kSurelyOccupied);
  });
  return patch;
}

}  // namespace cenote::team
