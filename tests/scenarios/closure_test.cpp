#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/match/internal/voxel_matchers.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/ring.hpp"

namespace cenote {
namespace {

// The ring starts at (0, -7), and its first quarter is driven twice.
bool is_revisited(const Vector3& point) { return point.x() > 0 && point.y() < -2; }

double share_on_true_walls(const Octree& map, const Drive& drive) {
  Octree truth(map.resolution());
  for (size_t i = 0; i < drive.frames.size(); ++i)
    truth.insert(drive.frames[i].scan, drive.truth[i].pose);
  std::vector<Vector3> walls = occupied_centres(map);
  std::erase_if(walls, std::not_fn(is_revisited));
  return overlap_of(truth, seen_from(Vector3::Zero(), walls), Pose::Identity()).agreement;
}

Slam slam_after(const Drive& drive, bool closes_loops) {
  SlamConfig config;
  config.resolution = 0.1;
  config.filter.particles = 6;
  config.segment_drift_voxels = 3;
  config.close_loops = closes_loops;
  Slam slam(config);
  for (const Frame& frame : drive.frames) slam.update(frame);
  slam.finish();
  return slam;
}

TEST(Revisit, AClosureMergesTheWallsThatDriftHadDoubled) {
  const Drive drive =
      with_blackout(drive_round_ring(1.3), 40, 28, level_pose({0, 0, 0}, radians(0.2)));
  const Octree doubled = slam_after(drive, false).global_map();
  Slam repaired = slam_after(drive, true);

  EXPECT_LT(share_on_true_walls(doubled, drive), 0.8);
  EXPECT_GT(share_on_true_walls(repaired.global_map(), drive), 0.95);
  EXPECT_GT(share_on_true_walls(repaired.live_map(), drive), 0.95);
  EXPECT_LT(repaired.global_map().statistics().occupied_voxels,
            doubled.statistics().occupied_voxels);
}

}  // namespace
}  // namespace cenote
