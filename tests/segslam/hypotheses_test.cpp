// Where many particles pay, and where one is enough.

#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/sim/buildings.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/segslam/internal/submaps/verdicts.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/ring.hpp"

namespace cenote {
namespace {

/// A level laser that reaches 8 m, with odometry that is 2% long and turns by 0.1° a metre.
Drive laser_drive(const Mesh& mesh, const Path& corners, int beams, double step) {
  const auto world = make_mesh_world(mesh);
  const RangeSensor laser({.view = {360, 10, 8}, .columns = beams, .rows = 1, .noise = 0.01});
  Drive drive;
  Pose odometry = level_pose(corners.front(), 0);
  for (const Vector3& place : subdivided(corners, step)) {
    const size_t scan = drive.frames.size();
    const Pose truth = level_pose(place, 0);
    if (scan > 0) {
      const Vector3 shift = place - drive.truth.back().pose.translation();
      odometry = odometry * level_pose(1.02 * shift, radians(0.1) * shift.norm());
    }
    const double time = 0.2 * static_cast<double>(scan);
    drive.frames.push_back(
        {time, odometry, Pose::Identity(), laser.scan(*world, truth, {scan, Stream::test})});
    drive.truth.push_back({time, truth});
  }
  return drive;
}

Slam tracked_with(int particles, const Drive& drive, double resolution = 0.1, uint64_t seed = 0) {
  SlamConfig config;
  config.seed = seed;
  config.resolution = resolution;
  config.filter.particles = particles;
  Slam slam(config);
  for (const Frame& frame : drive.frames) slam.update(frame);
  return slam;
}

double error_along(const Drive& drive, Slam slam) {
  slam.finish();
  return trajectory_error(paired_by_time(slam.trajectory(), drive.truth, 1e-6)).rms;
}

TEST(Hypotheses, OneParticleIsKeptInARoomAndAllAlongASmoothTunnel) {
  EXPECT_EQ(tracked_with(12, drive_round_ring(0.3)).particle_count(), 1U);
  const Drive drive = laser_drive(make_tunnel(), {{-3, 0, 1}, {40, 0, 1}}, 360, 0.4);
  const Slam slam = tracked_with(12, drive);
  EXPECT_EQ(slam.particle_count(), 12U);
  const Vector6 sigma = slam.covariance().diagonal().cwiseSqrt();
  EXPECT_LT(std::abs(slam.world_from_body().translation().x() - 40), 3 * sigma[0]);
}

TEST(Hypotheses, ParticlesOftenHalveTheErrorOfTwelveBeams) {
  const Drive drive =
      laser_drive(make_warehouse(),
                  {{-2, 3, 1}, {26, 3, 1}, {26, 6, 1}, {-2, 6, 1}, {-2, 3, 1}, {6, 3, 1}}, 12, 0.1);
  // Whether they close the loop depends on their draws, and they do in about half of all seeds.
  const double alone = error_along(drive, tracked_with(1, drive, 0.2));
  int halved = 0;
  for (uint64_t seed = 0; seed < 8; ++seed)
    halved += error_along(drive, tracked_with(100, drive, 0.2, seed)) < alone / 2 ? 1 : 0;
  EXPECT_GE(halved, 2);
}

TEST(Hypotheses, TrackingOutlastsAStretchOfSparseScans) {
  Drive drive = drive_round_ring(0.6);
  for (Frame& frame : std::span(drive.frames).subspan(20, 25)) {
    Points few;
    for (size_t i = 0; i < frame.scan.hits.size(); i += 20) few.push_back(frame.scan.hits[i]);
    frame.scan.hits = few;
  }
  EXPECT_LT(error_along(drive, tracked_with(20, drive)), 0.05);
}

// In smoke at the far end, the odometry slips sideways by most of an aisle.
TEST(Hypotheses, AClosureIntoTheWrongAisleIsWithdrawn) {
  const Path route{{-2, 0, 1}, {-2, 18, 1}, {-2, 3, 1}, {26, 3, 1},
                   {26, 9, 1}, {-2, 9, 1},  {-2, 0, 1}, {-2, 18, 1}};
  const Drive drive = with_blackout(laser_drive(make_warehouse(), route, 360, 0.25), 202, 130,
                                    level_pose({0, -2.4 / 130, 0}, 0));
  Slam rivals = tracked_with(10, drive);
  const std::vector<Closure> closures = rivals.closures();
  EXPECT_EQ(std::ranges::count(closures, std::string(kWithdrawn), &Closure::refusal), 1);
  EXPECT_LT(error_along(drive, std::move(rivals)), error_along(drive, tracked_with(1, drive)) / 2);
}

}  // namespace
}  // namespace cenote
