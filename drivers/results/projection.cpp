#include "cenote/drivers/results/projection.hpp"

#include <algorithm>
#include <utility>

#include "cenote/octree/internal/brick_masks.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/tree.hpp"

namespace cenote {
namespace {

using VoxelBox = Eigen::AlignedBox3i;

// Leaves out the farthest few obstacles, so that stray returns do not shrink the picture.
VoxelBox extent_of(const Octree& map, std::span<const Voxel> obstacles) {
  constexpr size_t kOneStrayIn = 1000;
  VoxelBox known;
  for_each_brick(map, [&](const Voxel& corner, const BrickMask&, const BrickMask& is_known) {
    if (known.contains(VoxelBox(corner, corner + Voxel::Constant(kBrickSide - 1)))) return;
    for (int z = 0; z < kBrickSide; ++z) {
      for_each_bit(is_known[z], [&](int bit) {
        known.extend(corner + Voxel(bit % kBrickSide, bit / kBrickSide, z));
      });
    }
  });
  if (obstacles.empty()) return known;
  VoxelBox box;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<int> positions;
    for (const Voxel& voxel : obstacles) positions.push_back(voxel[axis]);
    const auto nth = [&](size_t index) {
      std::ranges::nth_element(positions, positions.begin() + static_cast<ptrdiff_t>(index));
      return positions[index];
    };
    box.min()[axis] = nth(positions.size() / kOneStrayIn);
    box.max()[axis] = nth(positions.size() - 1 - positions.size() / kOneStrayIn);
  }
  const Voxel margin = (box.sizes() / 20).array() + 2;
  return known.intersection({box.min() - margin, box.max() + margin});
}

class Projector {
 public:
  Projector(const VoxelBox& box, int up_axis, int step, double resolution)
      : first_(box.min().x(), box.min()[up_axis]), up_axis_(up_axis), step_(step) {
    view.corner = first_.cast<double>() * resolution;
    view.pixel = step * resolution;
    view.size = (Eigen::Vector2i(box.sizes().x(), box.sizes()[up_axis]) / step).array() + 1;
    view.lines.resize(view.size.prod());
  }

  Sightline& line_through(const Voxel& voxel) {
    const Eigen::Vector2i pixel = (Eigen::Vector2i(voxel.x(), voxel[up_axis_]) - first_) / step_;
    return view.lines[pixel.y() * view.size.x() + pixel.x()];
  }

  float share_of_pixel() const { return 1 / static_cast<float>(step_ * step_); }

  Projection view;

 private:
  Eigen::Vector2i first_;
  int up_axis_;
  int step_;
};

void add_free_space(const Voxel& corner, const BrickMask& free, const VoxelBox& box,
                    double resolution, Projector& top, Projector& side) {
  const VoxelBox part = box.intersection({corner, corner + Voxel::Constant(kBrickSide - 1)});
  if (part.isEmpty()) return;
  const Voxel low = part.min() - corner;
  const Voxel high = part.max() - corner;
  std::array<std::array<int, kBrickSide>, kBrickSide> along_y{};  // by x and z
  for (int y = low.y(); y <= high.y(); ++y) {
    for (int x = low.x(); x <= high.x(); ++x) {
      unsigned column = 0;
      for (int z = low.z(); z <= high.z(); ++z) {
        const int is_free = free[z] >> (kBrickSide * y + x) & 1;
        column |= is_free << z;
        along_y[x][z] += is_free;
      }
      if (column == 0) continue;
      Sightline& line = top.line_through(corner + Voxel(x, y, 0));
      line.free += static_cast<float>(std::popcount(column)) * top.share_of_pixel();
      const int lowest = corner.z() + std::countr_zero(column);
      line.height = std::min(line.height, static_cast<float>(lowest * resolution));
    }
  }
  for_each_in({Voxel(low.x(), 0, low.z()), Voxel(high.x(), 0, high.z())}, [&](const Voxel& at) {
    side.line_through(corner + at).free +=
        static_cast<float>(along_y[at.x()][at.z()]) * side.share_of_pixel();
  });
}

}  // namespace

MapViews blank_views(const Box& box, int most_pixels) {
  const double pixel = std::max(box.sizes().maxCoeff(), 1.0) / most_pixels;
  const int margin = most_pixels / 30;
  const Voxel margins(margin, margin, box.sizes().z() < 4 * pixel ? 0 : margin);
  // Counted from the box's corner, since UTM coordinates are more pixels than an int holds.
  const VoxelBox pixels(
      -margins,
      Voxel((box.sizes() / pixel).cast<int>()).cwiseProduct(margins.cwiseMin(1)) + margins);
  MapViews views{{box.min() + pixel * pixels.min().cast<double>(),
                  box.min() + pixel * (pixels.max() + Voxel::Ones()).cast<double>()},
                 Projector(pixels, 1, 1, pixel).view,
                 Projector(pixels, 2, 1, pixel).view};
  views.top.corner += box.min().head<2>();
  views.side.corner += Eigen::Vector2d(box.min().x(), box.min().z());
  return views;
}

MapViews project(const Octree& map, int most_pixels) {
  const std::vector<Voxel> obstacles = occupied_voxels(map);
  const VoxelBox box = extent_of(map, obstacles);
  if (box.isEmpty()) return {};
  const double resolution = map.resolution();
  const int step = box.sizes().maxCoeff() / most_pixels + 1;
  const bool is_one_layer = box.sizes().z() == 0;
  Projector top(box, 1, step, resolution);
  Projector side(box, 2, step, resolution);
  EvidenceTree::Finder tree(OctreeStorage::of(map).evidence);
  const auto height_of = [&](int layer) { return static_cast<float>(layer * resolution); };

  for_each_brick(map, [&](const Voxel& corner, const BrickMask& occupied, BrickMask free) {
    for (int z = 0; z < kBrickSide; ++z) free[z] &= ~occupied[z];
    add_free_space(corner, free, box, resolution, top, side);
  });
  for (const Voxel& voxel : obstacles) {
    if (!box.contains(voxel)) continue;
    side.line_through(voxel).occupied += side.share_of_pixel();
    const auto above = [&](int layers) { return evidence_at(tree, voxel + Voxel(0, 0, layers)); };
    Sightline& line = top.line_through(voxel);
    if (is_one_layer || (above(1) > 0 && above(2) > 0)) {
      line.occupied += (is_one_layer ? 10.0F : 1.0F) / static_cast<float>(step);
    } else if (above(1) < 0 && above(2) < 0 && above(3) < 0 && above(-2) >= 0) {
      const float height = height_of(voxel.z() + 1);
      line.height = std::exchange(line.has_ground, true) ? std::max(line.height, height) : height;
    }
  }
  return {{box.min().cast<double>() * resolution,
           (box.max() + Voxel::Ones()).cast<double>() * resolution},
          std::move(top.view),
          std::move(side.view)};
}

}  // namespace cenote
