#include "cenote/octree/internal/voxel_surfaces.hpp"

#include "cenote/octree/internal/storage.hpp"

namespace cenote {

Octree with_surfaces(Octree map) {
  SurfaceTree& surface = OctreeStorage::of(map).surface;
  if (!surface.bounds().isEmpty()) return map;
  const bool knows_free_space = map.statistics().free_voxels > 0;
  SurfaceWriter writer(surface);
  const auto add = [&](const Voxel& voxel) {
    Point outwards = Point::Zero();
    bool borders_on_free = false;
    for (int side = 0; side < 6; ++side) {
      const Voxel step = Voxel::Unit(side / 2) * (side % 2 == 0 ? 1 : -1);
      if (map.evidence(voxel + step) >= 0) continue;
      outwards += step.cast<float>();
      borders_on_free = true;
    }
    if (knows_free_space && !borders_on_free) return;
    const Point from_centre =
        offset_in_brick(index_in_brick(voxel)).cast<float>().array() - (kBrickSide - 1) / 2.0F;
    writer.add(block_of(voxel), from_centre, Moments::of(from_centre, outwards.normalized()));
  };
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    if (evidence > 0) for_each_in({corner, corner + Voxel::Constant(size - 1)}, add);
  });
  return map;
}

}  // namespace cenote
