// Sub-voxel surface data: adding hits, and fitting planes to them.

#include <tbb/parallel_for_each.h>

#include "cenote/octree/internal/plane_fit.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/trace_kernel.hpp"

namespace cenote {
namespace {

// The cells of a block from `low` to `high`, both clipped to the block.
uint64_t cells_between(const Eigen::Vector3i& low, const Eigen::Vector3i& high) {
  const auto run = [&](int axis, int stride) {
    const int skipped_below = std::max(low[axis], 0) * stride;
    const int skipped_above = std::max(kBlockCells - 1 - high[axis], 0) * stride;
    return ~uint64_t{0} >> (64 - kBlockCells * stride + skipped_above) & ~uint64_t{0}
                                                                             << skipped_below;
  };
  return run(0, 1) * 0x1111111111111111 & run(1, 4) * 0x0001000100010001 & run(2, 16);
}

// Sums the window of `width` cells whose first is `low`, about the centre of that cell's block.
Moments sum_window(const SurfaceTree& tree, const Eigen::Vector3i& low, int width) {
  const Eigen::Vector3i high = low.array() + (width - 1);
  const Block first = shifted_right(low, 2);
  Moments total;
  for_each_in({first, shifted_right(high, 2)}, [&](const Block& block) {
    const Handle leaf = tree.find(block);
    if (leaf == kNothing) return;
    const PatchView patch = patch_of(leaf);
    const Eigen::Vector3i corner = block * kBlockCells;
    Moments sum;
    for_each_bit(patch.cells & cells_between(low - corner, high - corner),
                 [&](int cell) { sum += patch.at(cell); });
    total += sum.shifted(((block - first) * kBrickSide).cast<float>());
  });
  return total;
}

// In voxels, about the moments' own origin.
std::optional<Plane> plane_through(const Moments& moments, int width, bool upright) {
  constexpr float kThickestShare = 0.1F;    // of the variance across the plane
  constexpr float kNarrowestShare = 0.12F;  // of the window; hits that fill it give 0.29
  constexpr float kLeastVariance = 1e-3F;
  if (moments.hits() < (upright ? 3 : 5)) return std::nullopt;
  const auto side = static_cast<float>(width * kCellVoxels);
  Eigen::Matrix3f spread = moments.covariance();
  if (upright) {
    spread.row(2).setZero();
    spread.col(2).setZero();
    spread(2, 2) = side * side;
  }

  // The adjugate's dominant eigenvector is the normal, and for a plane it dominates so strongly
  // that two steps of power iteration are enough.
  Eigen::Matrix3f adjugate;
  adjugate << spread.col(1).cross(spread.col(2)), spread.col(2).cross(spread.col(0)),
      spread.col(0).cross(spread.col(1));
  int strongest = 0;
  if (adjugate.diagonal().maxCoeff(&strongest) < kLeastVariance) return std::nullopt;
  const Point normal = (adjugate * (adjugate * adjugate.col(strongest))).normalized();
  const float thickness = std::max(normal.dot(spread * normal), kLeastVariance);
  const float half_sum = (spread.trace() - thickness) / 2;
  const float product = normal.dot(adjugate * normal);
  const float across = half_sum - std::sqrt(std::max(half_sum * half_sum - product, 0.0F));

  const float least_spread = kNarrowestShare * side;
  if (across < least_spread * least_spread || thickness > kThickestShare * across) {
    return std::nullopt;
  }
  return Plane{moments.mean().cast<double>(), normal.cast<double>(), thickness,
               thickness / (across * moments.hits())};
}

}  // namespace

void Octree::insert_surface(std::span<const Point> hits, const Pose& map_from_sensor) {
  const LocalFrame local(*this, map_from_sensor.translation());
  const Eigen::Matrix3f to_voxels = (map_from_sensor.linear() / resolution_).cast<float>();
  SurfaceWriter writer(storage_->surface);
  for (const Point& hit : hits) {
    const Point offset = to_voxels * hit;
    const float squared = offset.squaredNorm();
    if (!(squared > 0 && squared < kLongestBeam * kLongestBeam)) continue;
    const Point position = offset + local.origin;
    const Point block = (position / kBrickSide).array().floor();
    const Point from_centre = position - (block.array() + 0.5F).matrix() * kBrickSide;
    writer.add(local.block + block.cast<int>(), from_centre, Moments::of(from_centre));
  }
}

std::optional<Plane> Octree::plane_near(const Vector3& point) const {
  return fit_plane(*this, point, {});
}

std::optional<Plane> fit_plane(const Octree& map, const Vector3& point, const PlaneSearch& search) {
  const double resolution = map.resolution();
  const Voxel voxel = map.voxel_at(point);
  for (int width = search.narrowest; width <= search.widest; width *= 2) {
    const Eigen::Vector3i low = shifted_right(voxel.array() + (1 - width), 1);
    const Moments moments = sum_window(OctreeStorage::of(map).surface, low, width);
    if (auto plane = plane_through(moments, width, search.upright)) {
      plane->point = (plane->point + centre_of_block(shifted_right(low, 2))) * resolution;
      plane->variance *= resolution * resolution;
      return plane;
    }
  }
  return std::nullopt;
}

std::vector<Vector3> surface_points(const Octree& map) {
  std::vector<Vector3> points;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    if (evidence < 0) return;
    for_each_in({corner, corner + Voxel::Constant(size - 1)},
                [&](const Voxel& voxel) { points.push_back(map.centre_of(voxel)); });
  });
  tbb::parallel_for_each(points, [&](Vector3& point) {
    const auto plane = fit_plane(map, point, {2, 2});
    const double height = plane ? plane->normal.dot(point - plane->point) : 0;
    if (plane && std::abs(height) < map.resolution()) point -= height * plane->normal;
  });
  return points;
}

}  // namespace cenote
