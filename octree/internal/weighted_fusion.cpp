#include "cenote/octree/internal/weighted_fusion.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

constexpr int32_t kUnitsInEvidence = 16;

// Reid's weights, from 10.2 on the path to 0.2 far from it. His 40 m² is for voxels of 0.1 m.
double weight_at(double voxels) { return 0.2 + 10 * std::exp(-square(voxels) / 4000); }

double distance_to(std::span<const Point> path, const Vector3& point) {
  double least = (path.front().cast<double>() - point).norm();
  for (size_t i = 1; i < path.size(); ++i) {
    const Vector3 from = path[i - 1].cast<double>();
    const Vector3 to = path[i].cast<double>();
    least =
        std::min(least, (from + closest_fraction(from, to, point) * (to - from) - point).norm());
  }
  return least;
}

// In proportion to the probability's distance from a half, which treats free and occupied alike.
// One sure view of weight one makes a voxel surely occupied.
std::array<double, 256> votes_by_evidence() {
  std::array<double, 256> votes{};
  const double scale = kUnitsInEvidence * kSurelyOccupied / (probability_of(kSurelyOccupied) - 0.5);
  for (Evidence evidence = kSurelyFree; evidence <= kSurelyOccupied; ++evidence)
    votes[static_cast<uint8_t>(evidence)] = scale * (probability_of(evidence) - 0.5);
  return votes;
}

Evidence clamped(int32_t sum) {
  const int32_t away_from_zero = sum + (sum < 0 ? 1 - kUnitsInEvidence : kUnitsInEvidence - 1);
  return static_cast<Evidence>(
      std::clamp<int32_t>(away_from_zero / kUnitsInEvidence, kSurelyFree, kSurelyOccupied));
}

}  // namespace

void WeightedFusion::add(const Octree& submap, const Pose& map_from_submap,
                         std::span<const Point> path) {
  static const std::array<double, 256> votes = votes_by_evidence();
  const double resolution = map_.resolution();
  // The surfaces add up as they are, and the evidence is taken back out to be weighed.
  EvidenceTree fused = std::exchange(OctreeStorage::of(map_).evidence, {});
  map_.merge(submap, map_from_submap);
  const EvidenceTree placed = std::exchange(OctreeStorage::of(map_).evidence, std::move(fused));

  const Pose submap_from_map = map_from_submap.inverse();
  placed.for_each_leaf([&](Handle leaf, const Block& corner, int level) {
    const BrickValues added = values_of(leaf);
    for_each_in({corner, corner + Block::Constant((1 << level) - 1)}, [&](const Block& block) {
      const Vector3 centre = submap_from_map * (centre_of_block(block) * resolution);
      const double weight = weight_at(distance_to(path, centre) / resolution);
      std::shared_ptr<const Sums>& stored = sums_[block];
      Sums sums = stored ? *stored : Sums{};
      BrickValues values;
      for (int i = 0; i < kBrickVoxels; ++i) {
        sums[i] += static_cast<int32_t>(weight * votes[static_cast<uint8_t>(added[i])]);
        values[i] = clamped(sums[i]);
      }
      stored = std::make_shared<const Sums>(sums);
      set_values(OctreeStorage::of(map_).evidence.slot(block), values);
    });
  });
}

}  // namespace cenote
