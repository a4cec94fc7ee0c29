#include "cenote/octree/internal/averaging.hpp"

#include "cenote/octree/internal/storage.hpp"

namespace cenote {

double binary_entropy(double probability) {
  return -probability * std::log2(probability) - (1 - probability) * std::log2(1 - probability);
}

AverageMap average_of(std::span<const Octree> maps) {
  std::array<double, 256> shares{};
  for (int value = kSurelyFree; value <= kSurelyOccupied; ++value)
    shares[static_cast<uint8_t>(value)] =
        probability_of(static_cast<Evidence>(value)) / static_cast<double>(maps.size());

  AverageMap average{Octree(maps.front().resolution()), 0};
  EvidenceTree& tree = OctreeStorage::of(average.map).evidence;
  const auto add_block = [&](const Block& block) {
    if (tree.find(block) != kNothing) return;
    std::array<double, kBrickVoxels> means{};
    std::array<bool, kBrickVoxels> is_observed{};
    for (const Octree& map : maps) {
      const BrickValues values = values_of(OctreeStorage::of(map).evidence.find(block));
      for (int i = 0; i < kBrickVoxels; ++i) {
        means[i] += shares[static_cast<uint8_t>(values[i])];
        is_observed[i] = is_observed[i] || values[i] != 0;
      }
    }
    BrickValues rounded{};
    for (int i = 0; i < kBrickVoxels; ++i) {
      if (!is_observed[i]) continue;
      average.entropy_bits += binary_entropy(means[i]);
      rounded[i] = evidence_of(means[i]);
    }
    set_values(tree.slot(block), rounded);
  };
  for (const Octree& map : maps) {
    OctreeStorage::of(map).evidence.for_each_leaf([&](Handle, const Block& corner, int level) {
      for_each_in({corner, corner + Block::Constant((1 << level) - 1)}, add_block);
    });
  }
  return average;
}

}  // namespace cenote
