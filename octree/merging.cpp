#include <tbb/parallel_for.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/block_merging.hpp"
#include "cenote/octree/internal/device_jobs.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

// Poses and boxes in this file are in voxels.

BlockBox blocks_touching(const Box& box) {
  const auto block_at = [](const Vector3& point) -> Block {
    return (point / kBrickSide).array().floor().max(-2e8).min(2e8).cast<int>();
  };
  return {block_at(box.min()), block_at(box.max())};
}

// The box around the voxel centres of `width` blocks each way.
Box centres_in(const Block& corner, int width) {
  const Vector3 low = corner.cast<double>() * kBrickSide;
  return {low + Vector3::Constant(0.5), low + Vector3::Constant(width * kBrickSide - 0.5)};
}

std::vector<Block> blocks_reached(const EvidenceTree& source, const Pose& target_from_source,
                                  const BlockBox& window) {
  std::vector<Block> blocks;
  source.for_each_leaf([&](Handle, const Block& corner, int level) {
    const Box covered = transformed(grown(centres_in(corner, 1 << level), 0.5), target_from_source);
    for_each_in(blocks_touching(grown(covered, -1e-6)).intersection(window),
                [&](const Block& block) { blocks.push_back(block); });
  });
  std::ranges::sort(blocks, {}, [](const Block& b) { return std::tuple(b.z(), b.y(), b.x()); });
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
  return blocks;
}

SourceBricks bricks_around(const EvidenceTree& source, const Pose& source_from_target,
                           const Block& block) {
  const BlockBox reach =
      blocks_touching(transformed(grown(centres_in(block, 1), 0.5 - 1e-6), source_from_target));
  const Vector3 corner = source_from_target * (block.cast<double>() * kBrickSide);
  SourceBricks around{(corner - reach.min().cast<double>() * kBrickSide).cast<float>(), {}};
  around.leaves.fill(kNothing);
  for_each_in({Block::Zero(), reach.sizes()}, [&](const Block& at) {
    around.leaves[at.x() + 3 * at.y() + 9 * at.z()] = source.find(reach.min() + at);
  });
  return around;
}

// Each voxel of the block takes the source voxel that holds its centre. That alone can skip source
// voxels, so each occupied one is also pushed into the voxel that holds its own centre.
BrickValues resampled(const SourceBricks& around, const Eigen::Matrix3f& rotation) {
  BrickValues values;
  for (int i = 0; i < kBrickVoxels; ++i) {
    const Point centre = offset_in_brick(i).cast<float>().array() + 0.5F;
    const Voxel voxel = (rotation * centre + around.shift).cast<int>();
    const Block at = block_of(voxel);
    values[i] = evidence_in(around.leaves[at.x() + 3 * at.y() + 9 * at.z()], index_in_brick(voxel));
  }
  for (int near = 0; near < std::ssize(around.leaves); ++near) {
    const Handle leaf = around.leaves[near];
    if (is_uniform(leaf) && uniform_value(leaf) <= 0) continue;
    const Voxel corner = Block(near % 3, near / 3 % 3, near / 9) * kBrickSide;
    const BrickMask occupied = blocking_mask(leaf, Unknown::passes);
    for (int z = 0; z < kBrickSide; ++z) {
      for_each_bit(occupied[z], [&](int bit) {
        const int index = 64 * z + bit;
        const Point centre = (corner + offset_in_brick(index)).cast<float>().array() + 0.5F;
        const Voxel voxel =
            (rotation.transpose() * (centre - around.shift)).array().floor().cast<int>();
        if (!block_of(voxel).isZero()) return;
        Evidence& value = values[index_in_brick(voxel)];
        value = std::max(value, evidence_in(leaf, index));
      });
    }
  }
  return values;
}

void merge_evidence(EvidenceTree& target, const EvidenceTree& source,
                    const Pose& target_from_source, std::span<const Block> blocks) {
  constexpr size_t kBatch = 4096;
  const Pose source_from_target = target_from_source.inverse();
  const Eigen::Matrix3f rotation = source_from_target.linear().cast<float>();
  std::vector<SourceBricks> around;
  std::vector<BrickValues> added(std::min(kBatch, blocks.size()));
  for (size_t first = 0; first < blocks.size(); first += kBatch) {
    around.resize(std::min(kBatch, blocks.size() - first));
    tbb::parallel_for(size_t{0}, around.size(), [&](size_t i) {
      around[i] = bricks_around(source, source_from_target, blocks[first + i]);
    });
    if (!resample_on_device(around, rotation, added))
      tbb::parallel_for(size_t{0}, around.size(),
                        [&](size_t i) { added[i] = resampled(around[i], rotation); });
    for (size_t i = 0; i < around.size(); ++i) {
      if (added[i] != BrickValues{}) add_values(target.slot(blocks[first + i]), added[i]);
    }
  }
}

void merge_surface(SurfaceTree& target, const SurfaceTree& source, const Pose& target_from_source,
                   const BlockBox& window) {
  const Eigen::Matrix3f rotation = target_from_source.linear().cast<float>();
  SurfaceWriter writer(target);
  for_each_cell(source, [&](const Block& from, const Moments& moments) {
    const Vector3 mean =
        target_from_source * (centre_of_block(from) + moments.mean().cast<double>());
    const Block block = blocks_touching({mean, mean}).min();
    if (!window.contains(block)) return;
    const Point position = (mean - centre_of_block(block)).cast<float>();
    const Eigen::Matrix3f covariance = rotation * moments.covariance() * rotation.transpose();
    writer.add(block, position,
               Moments::of(moments.hits(), position, covariance, rotation * moments.to_sensor()));
  });
}

Pose scaled_to_voxels(Pose pose, double resolution) {
  pose.translation() /= resolution;
  return pose;
}

}  // namespace

void merge_blocks(Octree& target, const Octree& source, const Pose& target_from_source,
                  std::span<const Block> blocks) {
  merge_evidence(OctreeStorage::of(target).evidence, OctreeStorage::of(source).evidence,
                 scaled_to_voxels(target_from_source, source.resolution()), blocks);
}

bool may_bring_obstacles(const Octree& source, const Pose& target_from_source, const Block& block) {
  const SourceBricks around =
      bricks_around(OctreeStorage::of(source).evidence,
                    scaled_to_voxels(target_from_source, source.resolution()).inverse(), block);
  return std::ranges::any_of(
      around.leaves, [](Handle leaf) { return !is_empty(blocking_mask(leaf, Unknown::passes)); });
}

void Octree::merge(const Octree& other, const Pose& this_from_other,
                   const std::optional<Box>& window) {
  if (other.resolution_ != resolution_) {
    throw InputError("cannot merge maps of different resolutions");
  }
  voxel_at(this_from_other.translation());  // Refuses a pose that no map could hold.
  const Pose in_voxels = scaled_to_voxels(this_from_other, resolution_);
  const Box limits = window.value_or(grown({Vector3::Zero(), Vector3::Zero()}, 1e9 * resolution_));
  const BlockBox blocks = blocks_touching({limits.min() / resolution_, limits.max() / resolution_});
  const OctreeStorage source = *other.storage_;  // A copy, in case `other` is this map.
  merge_evidence(storage_->evidence, source.evidence, in_voxels,
                 blocks_reached(source.evidence, in_voxels, blocks));
  merge_surface(storage_->surface, source.surface, in_voxels, blocks);
}

}  // namespace cenote
