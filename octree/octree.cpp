#include "cenote/octree/octree.hpp"

#include <cmath>

#include <cstring>
#include "cenote/core/error.hpp"
#include "cenote/octree/internal/averaging.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

constexpr double kEvidencePerNat = 20;

// `size` is two or four.
bool is_one_value(const BrickValues& values, const Voxel& corner, int size) {
  const int8_t* first = &values[index_in_brick(corner)];
  const uint32_t wanted = 0x01010101U * static_cast<uint8_t>(*first);
  uint32_t differences = 0;
  for (int z = 0; z < size; ++z) {
    for (int y = 0; y < size; ++y) {
      uint32_t row = wanted;
      const int8_t* start = first + index_in_brick({0, y, z});
      size == 2 ? std::memcpy(&row, start, 2) : std::memcpy(&row, start, 4);
      differences |= row ^ wanted;
    }
  }
  return differences == 0;
}

// Four tables, since neighbours tend to be equal and would wait for each other's counts.
using EvidenceCounts = std::array<std::array<uint64_t, 256>, 4>;

void count_voxels(const Brick& brick, EvidenceCounts& counts) {
  for (int row = 0; row < kBrickVoxels; row += kBrickSide) {
    if ((brick.known[row / 64] >> row % 64 & 0xff) == 0) continue;
    for (int x = 0; x < kBrickSide; ++x)
      ++counts[x % 4][static_cast<uint8_t>(brick.values[row + x])];
  }
}

template <typename Visit>
void visit_cubes(const BrickValues& values, const Voxel& corner, int size, const Visit& visit) {
  if (size == 1 || (size < kBrickSide && is_one_value(values, corner, size))) {
    if (const Evidence value = values[index_in_brick(corner)]) visit(corner, size, value);
    return;
  }
  for_each_in({Voxel::Zero(), Voxel::Ones()}, [&](const Voxel& half) {
    visit_cubes(values, corner + half * (size / 2), size / 2, visit);
  });
}

}  // namespace

double probability_of(Evidence evidence) { return 1 / (1 + std::exp(-evidence / kEvidencePerNat)); }

Evidence evidence_of(double probability) {
  const double scaled = std::log(probability / (1 - probability)) * kEvidencePerNat;
  return static_cast<Evidence>(probability < 0.5
                                   ? std::clamp<double>(std::round(scaled), kSurelyFree, -1)
                                   : std::clamp<double>(std::round(scaled), 1, kSurelyOccupied));
}

double MapStatistics::mean_information() const {
  return observed_voxels() == 0 ? 0 : 1 - entropy_bits / static_cast<double>(observed_voxels());
}

size_t live_node_count() {
  return pool_of<Children>().live_nodes() + pool_of<Brick>().live_nodes() +
         pool_of<BrickSigns>().live_nodes() + PatchLeaves::live_count();
}

Octree::Octree(double resolution)
    : resolution_(resolution), storage_(std::make_unique<OctreeStorage>()) {
  if (!(resolution >= 0.005 && resolution <= 100)) {
    throw InputError("resolution", std::to_string(resolution) + " is not from 0.005 m to 100 m");
  }
}

Octree::Octree(const Octree& other)
    : resolution_(other.resolution_), storage_(std::make_unique<OctreeStorage>(*other.storage_)) {}
Octree::Octree(Octree&& other) noexcept = default;
Octree& Octree::operator=(const Octree& other) { return *this = Octree(other); }
Octree& Octree::operator=(Octree&& other) noexcept = default;
Octree::~Octree() = default;

Voxel Octree::voxel_at(const Vector3& point) const {
  const Eigen::Array3d voxel = (point / resolution_).array().floor();
  if (!(voxel.abs() <= 1e9).all()) {
    throw InputError("a position is not finite, or is over a billion voxels from the origin");
  }
  return voxel.cast<int>();
}

Vector3 Octree::centre_of(const Voxel& voxel) const {
  return (voxel.cast<double>().array() + 0.5) * resolution_;
}

Evidence Octree::evidence(const Voxel& voxel) const {
  return evidence_in(storage_->evidence.find(block_of(voxel)), index_in_brick(voxel));
}

void Octree::fill(const Voxel& corner, int size, Evidence evidence) {
  if (size <= 0) return;
  evidence = std::clamp(evidence, kSurelyFree, kSurelyOccupied);
  const Eigen::AlignedBox3i cube(corner, corner + Voxel::Constant(size - 1));
  for_each_in({block_of(cube.min()), block_of(cube.max())}, [&](const Block& block) {
    const Voxel first = block * kBrickSide;
    Handle& slot = storage_->evidence.slot(block);
    if (is_uniform(slot) && cube.contains(first) &&
        cube.contains(first + Voxel::Constant(kBrickSide - 1))) {
      slot = uniform(evidence);
      return;
    }
    BrickValues values = values_of(slot);
    for_each_in(cube.intersection({first, first + Voxel::Constant(kBrickSide - 1)}),
                [&](const Voxel& voxel) { values[index_in_brick(voxel)] = evidence; });
    set_values(slot, values);
  });
}

void Octree::for_each_cube(const std::function<void(const Voxel&, int, Evidence)>& visit) const {
  storage_->evidence.for_each_leaf([&](Handle leaf, const Block& block, int level) {
    if (is_uniform(leaf))
      return visit(block * kBrickSide, kBrickSide << level, uniform_value(leaf));
    visit_cubes(values_of(leaf), block * kBrickSide, kBrickSide, visit);
  });
}

Box Octree::bounds() const {
  const BlockBox& blocks = storage_->evidence.bounds();
  if (blocks.isEmpty()) return {};
  const double side = kBrickSide * resolution_;
  return {blocks.min().cast<double>() * side, (blocks.max() + Block::Ones()).cast<double>() * side};
}

MapStatistics Octree::statistics() const {
  EvidenceCounts counts{};
  storage_->evidence.for_each_leaf([&](Handle leaf, const Block&, int level) {
    if (is_whole_brick(leaf)) return count_voxels(whole_brick_of(leaf), counts);
    if (!is_uniform(leaf)) return count_voxels({signs_of(leaf), values_of(leaf)}, counts);
    counts[0][static_cast<uint8_t>(uniform_value(leaf))] += uint64_t{kBrickVoxels} << 3 * level;
  });
  const auto count_of = [&](Evidence value) {
    uint64_t sum = 0;
    for (const auto& table : counts) sum += table[static_cast<uint8_t>(value)];
    return sum;
  };
  MapStatistics result;
  for (Evidence value = kSurelyFree; value <= kSurelyOccupied; ++value) {
    if (value == 0) continue;
    (value > 0 ? result.occupied_voxels : result.free_voxels) += count_of(value);
    result.entropy_bits +=
        static_cast<double>(count_of(value)) * binary_entropy(probability_of(value));
  }
  return result;
}

size_t Octree::memory_bytes() const {
  size_t bytes = (storage_->evidence.inner_node_count() + storage_->surface.inner_node_count()) *
                 pool_of<Children>().bytes_per_node();
  storage_->evidence.for_each_leaf([&](Handle leaf, const Block&, int) {
    if (!is_uniform(leaf)) bytes += BrickLeaves::pool_for(leaf).bytes_per_node();
  });
  storage_->surface.for_each_leaf(
      [&](Handle leaf, const Block&, int) { bytes += PatchLeaves::bytes_of(leaf); });
  return sizeof(Octree) + sizeof(OctreeStorage) + bytes;
}

}  // namespace cenote
