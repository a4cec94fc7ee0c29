#include "cenote/drivers/results/projection.hpp"

#include <map>

#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/tree.hpp"

namespace cenote {
namespace {

using VoxelBox = Eigen::AlignedBox3i;

// Leaves out the farthest few obstacles, so that stray returns do not shrink the picture.
VoxelBox extent_of(const Octree& map) {
  constexpr double kStrayShare = 0.001;
  std::array<std::map<int, double>, 3> obstacles;
  double total = 0;
  VoxelBox known;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    known.extend(corner).extend(corner + Voxel::Constant(size - 1));
    if (evidence < 0) return;
    for (int axis = 0; axis < 3; ++axis) obstacles[axis][corner[axis]] += 1;
    total += 1;
  });
  if (total == 0) return known;
  VoxelBox box = known;
  for (int axis = 0; axis < 3; ++axis) {
    double passed = 0;
    for (const auto& [position, count] : obstacles[axis]) {
      if (passed <= kStrayShare * total) box.min()[axis] = position;
      if (passed < (1 - kStrayShare) * total) box.max()[axis] = position;
      passed += count;
    }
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

  // Visits each voxel of the cube's face with the depth behind it, as a share of a pixel.
  template <typename Visit>
  void for_each_line(VoxelBox cube, Visit&& visit) {
    const int depth_axis = 3 - up_axis_;
    const float depth =
        static_cast<float>(cube.sizes()[depth_axis] + 1) / static_cast<float>(step_ * step_);
    cube.max()[depth_axis] = cube.min()[depth_axis];
    for_each_in(cube, [&](const Voxel& voxel) { visit(line_through(voxel), depth); });
  }

  Projection view;

 private:
  Eigen::Vector2i first_;
  int up_axis_;
  int step_;
};

}  // namespace

MapViews project(const Octree& map, int most_pixels) {
  const VoxelBox box = extent_of(map);
  if (box.isEmpty()) return {};
  const double resolution = map.resolution();
  const int step = box.sizes().maxCoeff() / most_pixels + 1;
  const bool is_one_layer = box.sizes().z() == 0;
  Projector top(box, 1, step, resolution);
  Projector side(box, 2, step, resolution);
  EvidenceTree::Finder tree(OctreeStorage::of(map).evidence);
  const auto height_of = [&](int layer) { return static_cast<float>(layer * resolution); };

  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    const VoxelBox cube = box.intersection({corner, corner + Voxel::Constant(size - 1)});
    if (cube.isEmpty()) return;
    if (evidence < 0) {
      side.for_each_line(cube, [](Sightline& line, float depth) { line.free += depth; });
      top.for_each_line(cube, [&](Sightline& line, float depth) {
        line.free += depth;
        if (!line.has_ground) line.height = std::min(line.height, height_of(cube.min().z()));
      });
      return;
    }
    side.for_each_line(cube, [](Sightline& line, float depth) { line.occupied += depth; });
    for_each_in(cube, [&](const Voxel& voxel) {
      const auto above = [&](int layers) { return evidence_at(tree, voxel + Voxel(0, 0, layers)); };
      Sightline& line = top.line_through(voxel);
      if (is_one_layer || (above(1) > 0 && above(2) > 0)) {
        line.occupied += (is_one_layer ? 10.0F : 1.0F) / static_cast<float>(step);
      } else if (above(1) < 0 && above(2) < 0 && above(3) < 0 && above(-2) >= 0) {
        const float height = height_of(voxel.z() + 1);
        line.height = std::exchange(line.has_ground, true) ? std::max(line.height, height) : height;
      }
    });
  });
  return {{box.min().cast<double>() * resolution,
           (box.max() + Voxel::Ones()).cast<double>() * resolution},
          std::move(top.view),
          std::move(side.view)};
}

}  // namespace cenote
