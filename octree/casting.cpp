#include "cenote/octree/internal/cast_kernel.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

// Walks the tree one ray at a time, skipping uniform nodes whole. Ranges are in voxels.
RayEnd cast_one(const EvidenceTree& tree, const Vector3& origin, const Vector3& direction,
                double max_range, Unknown unknown) {
  const Eigen::Array3i forwards = (direction.array() >= 0).cast<int>();
  const Eigen::Array3d inverse = direction.array().abs().max(1e-30).inverse();
  const bool moves = direction.allFinite() && !direction.isZero(0);
  Voxel voxel = origin.array().floor().cast<int>();
  for (double range = 0; range <= max_range;) {
    const auto found = tree.locate(block_of(voxel));
    const Evidence evidence = evidence_in(found.handle, index_in_brick(voxel));
    if (blocks(evidence, unknown)) {
      return {static_cast<float>(range),
              evidence > 0 ? RayEnd::Cause::occupied : RayEnd::Cause::unknown};
    }
    if (!moves) break;
    const bool skip = is_uniform(found.handle);
    const Eigen::Array3i low = skip ? found.corner * kBrickSide : voxel;
    const int size = skip ? kBrickSide << found.level : 1;
    const Eigen::Array3i boundary = low + forwards * size;
    int axis = 0;
    range = ((boundary.cast<double>() - origin.array()).abs() * inverse +
             (direction.array() == 0).cast<double>() * 1e30)
                .minCoeff(&axis);
    const Eigen::Array3i reached = (origin + direction * range).array().floor().cast<int>();
    voxel = (forwards == 1)
                .select(reached.max(voxel.array()).min(low + (size - 1)),
                        reached.min(voxel.array()).max(low));
    voxel[axis] = boundary[axis] + forwards[axis] - 1;
  }
  return {static_cast<float>(max_range), RayEnd::Cause::out_of_range};
}

void load_entry(CastTable& table, int32_t index, EvidenceTree::Finder& tree, const Block& first,
                Unknown unknown) {
  const int row = index / table.size[0];
  const Handle leaf =
      tree.find(first + Block(index % table.size[0], row % table.size[1], row / table.size[1]));
  const BrickMask blocking = blocking_mask(leaf, unknown);
  if (is_empty(blocking)) {
    table.entries[index] = CastTable::kOpen;
    return;
  }
  int32_t entry = static_cast<int32_t>(table.masks.size()) << CastTable::kLayerBits;
  for (int z = 0; z < kBrickSide; ++z) entry |= (blocking[z] != 0 ? 1 : 0) << z;
  table.entries[index] = entry;
  table.masks.push_back({blocking, blocking_mask(leaf, Unknown::passes)});
}

}  // namespace

std::vector<RayEnd> Octree::cast(const Vector3& origin, std::span<const Point> directions,
                                 double max_range, Unknown unknown) const {
  // Clearing the table must cost less than it saves, and it must stay small.
  constexpr double kEntriesWorthARay = 2000;
  constexpr double kMostEntries = 1 << 22;
  const EvidenceTree& tree = storage_->evidence;
  const LocalFrame local(*this, origin);
  const double reach = std::max(max_range / resolution_, 0.0);

  const Block margin = Block::Constant(static_cast<int>(std::min(reach / kBrickSide, 3e8)) + 1);
  BlockBox box = BlockBox(tree.bounds()).extend(local.block);
  const double farthest = (box.sizes().cast<double>().norm() + 4) * kBrickSide;
  box.clamp({local.block - margin, local.block + margin});
  const Block first = box.min().array() - 1;
  const Block size = box.sizes().array() + 3;

  std::vector<RayEnd> ends(directions.size());
  const double entries = size.cast<double>().prod();
  if (entries > std::min(kMostEntries, kEntriesWorthARay * static_cast<double>(ends.size()))) {
    for (size_t i = 0; i < ends.size(); ++i) {
      ends[i] = cast_one(tree, origin / resolution_, directions[i].cast<double>(),
                         std::min(reach, farthest), unknown);
      const bool stopped = ends[i].cause != RayEnd::Cause::out_of_range;
      ends[i].range = static_cast<float>((stopped ? ends[i].range : reach) * resolution_);
    }
    return ends;
  }

  thread_local CastTable table;
  const Block from_origin = first - local.block;
  table.first_brick = {from_origin.x(), from_origin.y(), from_origin.z()};
  table.size = {size.x(), size.y(), size.z()};
  table.entries.assign(size.prod(), CastTable::kNotLoaded);
  table.masks.assign(2, {});
  EvidenceTree::Finder finder(tree);
  table.load = [&](int32_t index) { load_entry(table, index, finder, first, unknown); };
  cast_in_table({local.origin.x(), local.origin.y(), local.origin.z()}, as_floats(directions),
                static_cast<float>(reach), static_cast<float>(resolution_), table, ends.data());
  return ends;
}

}  // namespace cenote
