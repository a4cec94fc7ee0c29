#include "cenote/planner/internal/local/sample_windows.hpp"

#include <tbb/parallel_for.h>

#include "cenote/octree/internal/block_merging.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

Octree fused_window(Octree best, const MapSample& sample, std::span<const Block> window) {
  EvidenceTree& evidence = OctreeStorage::of(best).evidence;
  std::vector<Block> blocks;
  std::ranges::copy_if(window, std::back_inserter(blocks), [&](const Block& block) {
    return !is_empty(blocking_mask(evidence.find(block), Unknown::passes)) ||
           std::ranges::any_of(sample.pieces, [&](const MapSample::Piece& piece) {
             return may_bring_obstacles(piece.map, piece.world_from_map, block);
           });
  });
  Octree fused(best.resolution());
  for (const MapSample::Piece& piece : sample.pieces)
    merge_blocks(fused, piece.map, piece.world_from_map, blocks);
  for (const Block& block : blocks) {
    const Handle leaf = OctreeStorage::of(fused).evidence.find(block);
    if (leaf == kNothing) continue;
    const BrickValues below = values_of(evidence.find(block));
    BrickValues values = values_of(leaf);
    for (int i = 0; i < kBrickVoxels; ++i) values[i] = values[i] != 0 ? values[i] : below[i];
    set_values(evidence.slot(block), values);
  }
  return best;
}

}  // namespace

std::vector<Block> blocks_around(std::span<const Path> paths, double radius, double resolution) {
  const double side = kBrickSide * resolution;
  const auto block_at = [&](const Vector3& point) -> Block {
    return (point / side).array().floor().cast<int>();
  };
  std::vector<Block> blocks;
  for (const Path& path : paths) {
    for (const Vector3& point : subdivided(path, radius / 2)) {
      for_each_in({block_at(point.array() - radius), block_at(point.array() + radius)},
                  [&](const Block& block) { blocks.push_back(block); });
    }
  }
  std::ranges::sort(blocks, {}, [](const Block& b) { return std::tuple(b.z(), b.y(), b.x()); });
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
  return blocks;
}

std::vector<Octree> fused_windows(const Octree& best, std::span<const MapSample> samples,
                                  std::span<const Block> window) {
  std::vector<Octree> maps(samples.size(), best);
  tbb::parallel_for(size_t{0}, maps.size(),
                    [&](size_t i) { maps[i] = fused_window(best, samples[i], window); });
  return maps;
}

}  // namespace cenote
