#include "cenote/octree/internal/device_jobs.hpp"

#include <unordered_map>

#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

Triple<Triple<float>> rows_of(const Eigen::Matrix3f& matrix) {
  return {triple_of(matrix.row(0)), triple_of(matrix.row(1)), triple_of(matrix.row(2))};
}

}  // namespace

bool resample_on_device(std::span<const SourceBricks> around,
                        const Eigen::Matrix3f& source_from_target, std::span<BrickValues> values) {
  if (!device_takes(around.size() * kBrickVoxels)) return false;
  std::vector<Triple<float>> shifts;
  std::vector<uint32_t> numbers;
  std::vector<int8_t> source;
  std::unordered_map<Handle, uint32_t> packed;
  for (const auto& [shift, leaves] : around) {
    shifts.push_back(triple_of(shift));
    for (const Handle leaf : leaves) {
      const auto [entry, is_new] = packed.emplace(leaf, packed.size());
      numbers.push_back(entry->second);
      if (is_new) std::ranges::copy(values_of(leaf), std::back_inserter(source));
    }
  }
  return run_on_device(FusionJob{rows_of(source_from_target),
                                 {shifts.data(), shifts.size()},
                                 {numbers.data(), numbers.size()},
                                 {source.data(), source.size()},
                                 {values.front().data(), around.size() * kBrickVoxels}});
}

std::vector<float> cast_on_device(const Octree& map, std::span<const Pose> map_from_sensors,
                                  std::span<const Point> directions, double max_range) {
  constexpr double kMostBricks = 1 << 24;
  if (!device_takes(map_from_sensors.size() * directions.size())) return {};
  const EvidenceTree& tree = OctreeStorage::of(map).evidence;
  const double voxel = map.resolution();
  BlockBox box;
  for (const Pose& pose : map_from_sensors) {
    for (const double side : {-max_range, max_range})
      box.extend(block_of(map.voxel_at(pose.translation().array() + side)));
  }
  box.clamp(tree.bounds());
  if (box.isEmpty() || (box.sizes().cast<double>().array() + 1).prod() > kMostBricks) return {};

  std::vector<uint32_t> entries;
  std::vector<BrickMask> masks(1);
  for_each_in(box, [&](const Block& block) {
    const BrickMask occupied = blocking_mask(tree.find(block), Unknown::passes);
    entries.push_back(is_empty(occupied) ? 0 : masks.size());
    if (!is_empty(occupied)) masks.push_back(occupied);
  });
  std::vector<CastingJob::Sensor> sensors;
  for (const Pose& pose : map_from_sensors) {
    const Vector3 origin = pose.translation() / voxel - box.min().cast<double>() * kBrickSide;
    sensors.push_back({rows_of(pose.linear().cast<float>()), triple_of(origin.cast<float>())});
  }
  std::vector<Triple<float>> beams;
  for (const Point& direction : directions) beams.push_back(triple_of(direction));

  std::vector<float> ranges(sensors.size() * beams.size());
  if (!run_on_device(CastingJob{triple_of(box.sizes() + Block::Ones()),
                                {entries.data(), entries.size()},
                                {masks.front().data(), masks.size() * kBrickSide},
                                {sensors.data(), sensors.size()},
                                {beams.data(), beams.size()},
                                static_cast<float>(max_range / voxel),
                                {ranges.data(), ranges.size()}}))
    return {};
  for (float& range : ranges) range *= static_cast<float>(voxel);
  return ranges;
}

}  // namespace cenote
