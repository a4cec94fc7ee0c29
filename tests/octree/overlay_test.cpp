#include "cenote/octree/internal/overlay.hpp"

#include "cenote/octree/internal/tree.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(Overlays, ShowTheLowerMapWhereTheUpperKnowsNothing) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    std::array maps{Octree(0.1), Octree(0.1)};
    Overlay overlay(0.1);
    for (int round = 0; round < 6; ++round) {
      Octree& changed = maps[random.index(2)];
      if (random.uniform() < 0.2) changed = Octree(0.1);
      changed.insert({random_points(random, 30, 0.6), {}}, random_pose(random, 0.3));
      overlay.update(maps[0], maps[1]);
    }
    size_t wrong = 0;
    for_each_in({Voxel::Constant(-9), Voxel::Constant(9)}, [&](const Voxel& voxel) {
      const Evidence upper = maps[0].evidence(voxel);
      wrong +=
          overlay.map().evidence(voxel) == (upper != 0 ? upper : maps[1].evidence(voxel)) ? 0 : 1;
    });
    RC_ASSERT(wrong == 0U);
  });
}

}  // namespace
}  // namespace cenote
