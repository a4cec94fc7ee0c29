// Sub-voxel surface data: adding hits, and fitting planes to them.

#include <tbb/parallel_for_each.h>

#include <Eigen/Eigenvalues>

#include "cenote/octree/internal/brick_masks.hpp"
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
Moments sum_window(SurfaceTree::Finder& tree, const Eigen::Vector3i& low, int width) {
  const Eigen::Vector3i high = low.array() + (width - 1);
  const Block first = shifted_right(low, 2);
  Moments total;
  // The map of a 2D laser is one block thick, so clipping saves most of its look-ups.
  for_each_in(
      BlockBox(first, shifted_right(high, 2)).intersection(tree.bounds()), [&](const Block& block) {
        const Handle leaf = tree.find(block);
        if (leaf == kNothing) return;
        const PatchView patch = patch_of(leaf);
        const Eigen::Vector3i corner = block * kBlockCells;
        const uint64_t cells = patch.cells & cells_between(low - corner, high - corner);
        if (cells == 0) return;
        Moments sum;
        for_each_bit(cells, [&](int cell) { sum += patch.at(cell); });
        total += block == first ? sum : sum.shifted(((block - first) * kBrickSide).cast<float>());
      });
  return total;
}

constexpr float kLeastVariance = 1e-3F;  // voxels²

// The hits in a window. All in voxels, from the centre of the window.
struct Spread {
  float hits;
  float side;
  Point mean;
  Eigen::Matrix3f covariance;
  Point to_sensor;
};

Spread spread_in(SurfaceTree::Finder& tree, const Eigen::Vector3i& low, int width, bool upright) {
  const Moments moments = sum_window(tree, low, width);
  const auto side = static_cast<float>(width * kCellVoxels);
  if (moments.hits() == 0) return {0, side, Point::Zero(), Eigen::Matrix3f::Zero(), Point::Zero()};
  const Eigen::Vector3i first_cell = low - shifted_right(low, 2) * kBlockCells;
  const Point centre = (first_cell * kCellVoxels).cast<float>().array() + (side - kBrickSide) / 2;
  Spread spread{moments.hits(), side, moments.mean() - centre, moments.covariance(),
                moments.to_sensor()};
  if (upright) {
    spread.covariance.row(2).setZero();
    spread.covariance.col(2).setZero();
    spread.covariance(2, 2) = side * side;
  }
  return spread;
}

// Hits that fill a window have a standard deviation of 0.29 of its side.
bool is_thin(float variance, float side) { return variance < 0.12F * 0.12F * side * side; }

LocalShape flat_shape(const Spread& hits, const Point& query, bool upright) {
  constexpr float kThickestShare = 0.1F;  // of the variance across the plane
  if (hits.hits < (upright ? 3 : 5)) return {};
  const Eigen::Matrix3f& spread = hits.covariance;

  // The adjugate's dominant eigenvector is the normal, and for a plane it dominates so strongly
  // that two steps of power iteration are enough.
  Eigen::Matrix3f adjugate;
  adjugate << spread.col(1).cross(spread.col(2)), spread.col(2).cross(spread.col(0)),
      spread.col(0).cross(spread.col(1));
  int strongest = 0;
  if (adjugate.diagonal().maxCoeff(&strongest) < kLeastVariance) return {};
  const Point normal = (adjugate * (adjugate * adjugate.col(strongest))).normalized();
  const float thickness = std::max(normal.dot(spread * normal), kLeastVariance);
  const float half_sum = (spread.trace() - thickness) / 2;
  const float product = normal.dot(adjugate * normal);
  const float across = half_sum - std::sqrt(std::max(half_sum * half_sum - product, 0.0F));

  if (is_thin(across, hits.side) || thickness > kThickestShare * across) return {};

  // Noise along the beams tilts a patch at the edge of the map, so no plane is extended past its
  // hits.
  constexpr float kFarthestSquaredSigmas = 3;
  const Point offset = query - hits.mean;
  const Point along = offset - normal.dot(offset) * normal;
  const float scaled_distance = 2 * half_sum * along.squaredNorm() - along.dot(spread * along);
  if (scaled_distance > kFarthestSquaredSigmas * product) return {};
  return {{{{hits.mean.cast<double>(), normal.cast<double>(), thickness,
             thickness / (across * hits.hits)}}},
          1,
          true};
}

// Along each axis on which the hits are bunched. The window itself bunches them, as a Gaussian of
// the same variance would, so that much is divided out.
LocalShape lumpy_shape(const Spread& hits) {
  constexpr float kLeastHits = 8;
  constexpr float kBunchedShare = 0.6F;
  constexpr double kAxisVariance = 0.03;  // rad²; such axes are only roughly known
  if (hits.hits < kLeastHits) return {};
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3f> axes;
  axes.computeDirect(hits.covariance);
  // A level line is most likely one ring of a lidar, and moves with the sensor.
  const bool is_level = std::abs(axes.eigenvectors()(2, 2)) < 0.7F;
  if (is_level && is_thin(axes.eigenvalues()[1], hits.side)) return {};

  const float of_window = hits.side * hits.side / 12;
  LocalShape shape;
  for (int axis = 0; axis < 3 && axes.eigenvalues()[axis] < kBunchedShare * of_window; ++axis) {
    const float seen = std::max(axes.eigenvalues()[axis], kLeastVariance);
    const float widening = of_window / (of_window - seen);
    shape.planes[shape.count++] = {(hits.mean * widening).cast<double>(),
                                   axes.eigenvectors().col(axis).cast<double>(), seen * widening,
                                   kAxisVariance};
  }
  return shape;
}

// Seen edge on, the side is in doubt, so the two views must be clearly opposed.
bool is_from_behind(const Vector3& normal, const Spread& hits, const Vector3& to_viewpoint) {
  return normal.dot(hits.to_sensor.cast<double>()) * normal.dot(to_viewpoint) <
         -0.004 * to_viewpoint.norm();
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
    writer.add(local.block + block.cast<int>(), from_centre,
               Moments::of(from_centre, offset / -std::sqrt(squared)));
  }
}

std::optional<Plane> Octree::plane_near(const Vector3& point) const {
  const LocalShape shape = local_shape(*this, point, {.flat_only = true});
  return shape.is_flat ? std::optional(shape.planes[0]) : std::nullopt;
}

LocalShape local_shape(const Octree& map, const Vector3& point, const PlaneSearch& search) {
  const double resolution = map.resolution();
  const Voxel voxel = map.voxel_at(point);
  const auto first_cell = [&](int width) { return shifted_right(voxel.array() + (1 - width), 1); };
  SurfaceTree::Finder tree(OctreeStorage::of(map).surface);
  const auto spread_over = [&](int width) {
    return spread_in(tree, first_cell(width), width, search.upright);
  };
  const auto centre_of = [&](int width) -> Vector3 {
    return (first_cell(width) * kCellVoxels).cast<double>().array() + width;
  };
  const auto finished = [&](const LocalShape& shape, const Spread& hits, int width) {
    LocalShape result{{}, 0, shape.is_flat};
    for (const Plane& plane : std::span(shape.planes).first(shape.count)) {
      if (search.viewpoint && is_from_behind(plane.normal, hits, *search.viewpoint - point))
        continue;
      result.planes[result.count++] = {(plane.point + centre_of(width)) * resolution, plane.normal,
                                       plane.variance * resolution * resolution,
                                       plane.normal_variance};
    }
    return result.count > 0 ? result : LocalShape();
  };

  const Spread narrowest = spread_over(search.narrowest);
  for (int width = search.narrowest; width <= search.widest; width *= 2) {
    const Spread hits = width == search.narrowest ? narrowest : spread_over(width);
    const LocalShape flat =
        flat_shape(hits, (point / resolution - centre_of(width)).cast<float>(), search.upright);
    if (flat.is_flat) return finished(flat, hits, width);
  }
  return search.flat_only ? LocalShape()
                          : finished(lumpy_shape(narrowest), narrowest, search.narrowest);
}

std::vector<Vector3> surface_points(const Octree& map) {
  std::vector<Vector3> points;
  for (const Voxel& voxel : occupied_voxels(map)) points.push_back(map.centre_of(voxel));
  tbb::parallel_for_each(points, [&](Vector3& point) {
    const LocalShape shape = local_shape(map, point, {.widest = 2, .flat_only = true});
    const Plane& plane = shape.planes[0];
    const double height = plane.normal.dot(point - plane.point);
    if (shape.is_flat && std::abs(height) < map.resolution()) point -= height * plane.normal;
  });
  return points;
}

}  // namespace cenote
