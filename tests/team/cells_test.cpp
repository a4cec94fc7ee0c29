#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/team/internal/sharing/cell_coding.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote::team {
namespace {

Octree map_of_scan(const Scan& scan, double resolution) {
  Octree map(resolution);
  map.insert(scan, Pose::Identity());
  map.insert_surface(scan.hits, Pose::Identity());
  return map;
}

TEST(SharedCells, ComeThroughTheirCodingUnchanged) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Cells sent = cells_of(map_of_scan({random_points(random, 12, 1), {}}, 0.1), false);
    const Cells received = unpacked(packed(sent));
    RC_ASSERT(received.groups.size() == sent.groups.size());
    for (const auto& [block, group] : sent.groups) {
      RC_ASSERT(std::ranges::equal(group, received.groups.at(block), [](auto one, auto other) {
        return one.state == other.state &&
               (one.state != Cells::surface || one.steps == other.steps);
      }));
    }
  });
}

TEST(SharedCells, KeepTheWallsInAFewKilobytes) {
  const Scan scan = scan_of(*make_mesh_world(room_mesh()), Pose::Identity());
  const std::string bytes = packed(cells_of(map_of_scan(scan, 0.2), false));
  EXPECT_LT(bytes.size(), 5000U);
  const Octree received = map_of(unpacked(bytes), 0.2);
  size_t lost = 0;
  for (const Point& hit : scan.hits)
    lost += received.is_clear(hit.cast<double>(), 0.3, Unknown::passes) ? 1 : 0;
  EXPECT_LT(lost, scan.hits.size() / 50);
  EXPECT_TRUE(received.is_clear(Vector3::Zero(), 0.5, Unknown::blocks));
  EXPECT_NE(refusal_of([&] { unpacked(bytes.substr(0, bytes.size() / 2)); }), "no error");
}

TEST(SharedCells, BeamsThatSkimAWallDoNotWearItAway) {
  const auto shared = [](const Scan& scan) {
    return map_of(cells_of(map_of_scan(scan, 0.1), false), 0.1);
  };
  const Point on_wall(2.05F, 0.05F, 0.05F);
  Octree fused = shared({{on_wall}, {}});
  for (int i = 0; i < 30; ++i)
    fused.merge(shared({{Point(9, 0.05F, 0.05F)}, {}}), Pose::Identity());
  EXPECT_GT(fused.evidence(fused.voxel_at(on_wall.cast<double>())), 0);
}

}  // namespace
}  // namespace cenote::team
