#include "cenote/drivers/sim/simulator.hpp"

#include "cenote/drivers/sim/cave.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/start.hpp"
#include "cenote/drivers/sim/voxel_world.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Worlds, MeshVoxelsAndPointsAgreeOnOneScene) {
  const Box room(Vector3::Constant(-1.6), Vector3::Constant(1.6));
  const Box block(Vector3(1, -0.5, -0.5), Vector3(1.1, 0.5, 0.5));
  Octree voxels(0.1);
  voxels.fill(Voxel::Constant(-16), 32, kSurelyFree);
  fill_box(voxels, block, 0);
  std::vector<Vector3> points{room.min(), room.max()};
  Random random(1, Stream::test);
  for (int i = 0; i < 2000; ++i)
    points.emplace_back(block.center() + random_point(random, 0.49).cwiseProduct(block.sizes()));

  for (const auto& world : {make_mesh_world(mesh_of_boxes({room, block})), make_voxel_world(voxels),
                            make_cloud_world(points)}) {
    const auto ranges = world->cast({0.02, 0.02, 0.02}, Points{Point::UnitX(), -Point::UnitZ()}, 9);
    EXPECT_NEAR(ranges[0], 0.98, 1e-4);
    EXPECT_NEAR(ranges[1], 1.62, 1e-4);
    EXPECT_TRUE(std::isinf(world->cast(Vector3::Zero(), Points{Point::UnitY()}, 1)[0]));
    EXPECT_NEAR(world->clearance({0.7, 0.9, 0}, 0.6), 0.5, 1e-4);
    EXPECT_EQ(world->clearance({9, 0, 0}, 1), 0);
    EXPECT_GE(world->clearance(find_start(*world, room, 0.1).value(), 1), 0.2);
  }
}

TEST(Worlds, TheCaveFollowsItsSeedAndHasHeightAndRoomToStart) {
  const Octree cave = make_cave(1);
  EXPECT_EQ(make_cave(1).statistics().free_voxels, cave.statistics().free_voxels);
  EXPECT_NE(make_cave(2).statistics().free_voxels, cave.statistics().free_voxels);
  EXPECT_GT(cave.bounds().sizes().z(), 8);
  EXPECT_TRUE(cave.is_clear(Vector3::Zero(), 1.5, Unknown::blocks));
}

TEST(Sensors, PresetsHaveTheirRaysRangeAndNoise) {
  const auto world = make_mesh_world(mesh_of_boxes({{Vector3(-30, -30, -30), Vector3(2, 30, 30)}}));
  const auto scan = [&](SensorPreset preset) {
    return RangeSensor(config_of(preset)).scan(*world, Pose::Identity(), {1, Stream::test});
  };
  const Scan lidar = scan(SensorPreset::lidar);
  EXPECT_EQ(lidar.hits.size() + lidar.no_returns.size(), 16384U);
  EXPECT_NEAR(lidar.no_returns.at(0).norm(), 20, 1e-4);
  const Scan depth = scan(SensorPreset::depth);
  ASSERT_EQ(depth.hits.size(), 160U * 120);
  double squares = 0;
  for (const Point& hit : depth.hits) squares += square(hit.x() / 2 - 1);
  EXPECT_NEAR(std::sqrt(squares / 19200), 0.01, 5e-4);
}

Simulator flown(const World& world, Drift drift, int steps, const VelocityCommand& command) {
  SimulatorConfig config;
  config.drift = drift;
  Simulator simulator(world, config, Pose::Identity());
  for (int step = 0; step < steps; ++step) simulator.step(command);
  return simulator;
}

TEST(Simulation, HoldsTheVehicleToItsLimits) {
  const auto world = make_mesh_world(mesh_of_boxes({grown(Box(Vector3::Zero()), 50)}));
  const Trajectory truth = flown(*world, Drift::none, 10, {{0, 0, 99}, 99}).truth();
  EXPECT_NEAR(truth[1].pose.translation().z(), 0.03, 1e-9);
  EXPECT_NEAR(truth[10].pose.translation().z() - truth[9].pose.translation().z(), 0.2, 1e-9);
  EXPECT_NEAR(yaw_of(truth[10].pose), 1.57, 1e-9);
}

TEST(Simulation, OdometryDriftsByItsPreset) {
  const auto world = make_mesh_world(mesh_of_boxes({grown(Box(Vector3::Zero()), 500)}));
  for (const auto& [drift, times] :
       {std::pair(Drift::none, 0), {Drift::typical, 1}, {Drift::severe, 3}}) {
    const Simulator simulator = flown(*world, drift, 1000, {{0, 0, 2}, 0});
    const double distance = simulator.truth().back().pose.translation().z();
    const Pose odometry = simulator.odometry().back().pose;
    EXPECT_NEAR(odometry.translation().z() / distance - 1, 0.02 * times, 0.005 * times + 1e-9);
    EXPECT_NEAR(degrees(yaw_of(odometry)) / distance, 0.1 * times, 0.025 * times + 1e-9);
  }
}

TEST(Simulation, WallsStopTheVehicleAndItCannotStartInOne) {
  const auto world = make_mesh_world(two_rooms_mesh(1));
  const Simulator simulator = flown(*world, Drift::none, 30, {{2, 0, 0}, 0});
  EXPECT_GT(simulator.collisions(), 0U);
  EXPECT_LE(simulator.truth().back().pose.translation().x(), 1.65);
  const auto start_at = [&](const Vector3& place) {
    return refusal_of([&] { Simulator(*world, {}, level_pose(place, 0)); });
  };
  EXPECT_THAT(start_at({2, 0, 0}), HasSubstr("inside a wall"));
  EXPECT_THAT(start_at({0, 0, 9}), HasSubstr("outside the world"));
}

TEST(RealDynamics, ADroneLagsTiltsAndLosesBeams) {
  const auto hall = make_mesh_world(mesh_of_boxes({{Vector3(-5, -5, -2), Vector3(60, 5, 2)}}));
  Simulator simulator(
      *hall, {.vehicle = {}, .sensor = {}, .drift = Drift::none, .real = RealDynamics{0.3, 0.15}},
      Pose::Identity());
  const auto pose = [&] { return simulator.truth().back().pose; };
  const auto fly = [&](int steps) {
    for (; steps > 0; --steps)
      simulator.step({pose().linear().transpose() * Vector3(0.5, 0, 0), 0});
  };
  fly(1);
  EXPECT_EQ(pose().translation().x(), 0);
  fly(2);
  EXPECT_GT(pose()(0, 2), 0.1);
  fly(37);
  EXPECT_NEAR(pose().translation().x(), 0.5 * (4 - 0.3 - 0.15), 0.02);

  simulator.step({{0.5, 0, 0}, 1.5});
  for (int step = 0; step < 5; ++step) simulator.step({Vector3::Zero(), 1.5});
  const Frame frame = simulator.sense();
  EXPECT_EQ(frame.imu.size(), 20U);
  EXPECT_GT(frame.imu.back().turn_rate.z(), 1);
  EXPECT_TRUE(frame.scan.no_returns.empty());
  EXPECT_NEAR(static_cast<double>(frame.scan.hits.size()) / (256 * 64), 0.975, 0.01);
  // De-skewing puts the points of a turning scan back on the walls.
  for (const Point& hit : frame.scan.hits)
    ASSERT_LT(hall->clearance(pose() * hit.cast<double>(), 1), 0.1);
}

TEST(RealDynamics, TheOdometrysScaleErrorWanders) {
  Odometer odometer(Pose::Identity(), Drift::typical, Odometer::Kind::airborne, true, 0);
  std::vector<double> scales;
  double dead_reckoned = 0;
  for (int stretch = 0; stretch < 30; ++stretch) {
    const double before = dead_reckoned;
    Vector3 last = odometer.follow(level_pose({30.0 * stretch, 0, 0}, 0), 1e-3).translation();
    for (int metre = 1; metre <= 30; ++metre) {
      const Vector3 next =
          odometer.follow(level_pose({30.0 * stretch + metre, 0, 0}, 0), 0.5).translation();
      dead_reckoned += (next - std::exchange(last, next)).norm();
    }
    scales.push_back((dead_reckoned - before) / 30);
  }
  EXPECT_LT(std::ranges::min(scales), 0.99);
  EXPECT_GT(std::ranges::max(scales), 1.01);
}

}  // namespace
}  // namespace cenote
