#include "cenote/drivers/sim/buildings.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/internal/control/wheel_follower.hpp"
#include "cenote/planner/internal/local/arcs.hpp"
#include "cenote/planner/internal/space/four_wheels.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

const Vehicle kRover{.max_speed = 1, .max_acceleration = 1.5, .locomotion = Locomotion::wheeled};

// A floor from x = -3 to 6 and |y| < half_width, with free space above it.
void lay_floor(Octree& map, double half_width, const std::function<double(double x)>& height_at) {
  Points hits;
  for (int i = -60; i < 120; ++i) {
    const double x = 0.05 * (i + 0.5);
    const double z = height_at(x);
    if (std::isnan(z)) continue;
    fill_box(map, {Vector3(x - 0.05, -half_width, z), Vector3(x + 0.05, half_width, z + 1)},
             kSurelyFree);
    for (int j = 0; j < 20 * half_width; ++j) hits.emplace_back(x, 0.1 * j + 0.05 - half_width, z);
  }
  for (const Point& hit : hits) map.fill(map.voxel_at(hit.cast<double>()), 1, kSurelyOccupied);
  map.insert_surface(hits, Pose::Identity());
}

bool can_cross(const std::function<double(double x)>& height_at) {
  Octree map(0.1);
  lay_floor(map, 1, height_at);
  Terrain terrain(map, {.vehicle = kRover, .view = {}, .bounds = {}});
  return arcs_between(terrain, {{-2, 0, height_at(-2) + 0.5}, 0, 0}, {4, 0, height_at(4) + 0.5}, 20,
                      2000)
      .has_value();
}

TEST(RoverTerrain, AllowsGentleSlopesAndLowStepsOnly) {
  const auto slope = [](double degrees) {
    return [=](double x) { return 0.02 + std::clamp(x, 0.0, 2.0) * std::tan(radians(degrees)); };
  };
  EXPECT_TRUE(can_cross(slope(20)));
  EXPECT_TRUE(can_cross(slope(-20)));
  EXPECT_FALSE(can_cross(slope(32)));
  for (const double edge : {1.0, 1.05, 1.1}) {
    const auto step = [=](double height) {
      return [=](double x) { return x < edge ? 0.02 : 0.02 + height; };
    };
    EXPECT_TRUE(can_cross(step(0.1)));
    EXPECT_FALSE(can_cross(step(0.2)));
    EXPECT_FALSE(can_cross(step(-0.3)));
  }
  EXPECT_FALSE(can_cross([](double x) { return x > 1 && x < 1.4 ? NAN : 0.02; }));
}

TEST(RoverTerrain, TellsALowStepFromTheSteepestSlope) {
  Vehicle small = kRover;
  small.turn_radius = 0;
  small.max_step = 0.1;
  const auto is_passable = [&](const std::function<double(double x)>& height_at) {
    Octree map(0.1);
    lay_floor(map, 1, height_at);
    Terrain terrain(map, {.vehicle = small, .view = {}, .bounds = {}});
    return terrain.room_along({0, 0, height_at(0) + 0.5}, {2, 0, height_at(2) + 0.5}, 0.3) > 0.29;
  };
  EXPECT_TRUE(is_passable([](double x) { return 0.02 + std::clamp(x, 0.0, 2.0) * 0.4; }));
  for (const double edge : {1.0, 1.05, 1.1, 1.15}) {
    EXPECT_TRUE(is_passable([=](double x) { return x < edge ? 0.02 : 0.1; })) << edge;
    EXPECT_FALSE(is_passable([=](double x) { return x < edge ? 0.02 : 0.14; })) << edge;
  }
}

TEST(RoverTerrain, KeepsStackedFloorsApart) {
  Octree map(0.1);
  lay_floor(map, 1, [](double) { return 0.02; });
  lay_floor(map, 1, [](double) { return 2.02; });
  Terrain terrain(map, {.vehicle = kRover, .view = {}, .bounds = {}});
  EXPECT_NEAR(terrain.stand({0, 0, 0.4}, 0, 0).value().z(), 0.52, 0.01);
  EXPECT_NEAR(terrain.stand({0, 0, 2.6}, 0, 0).value().z(), 2.52, 0.01);
  EXPECT_FALSE(arcs_between(terrain, {{0, 0, 0.52}, 0, 0}, {3, 0, 2.52}, 20, 2000));
}

TEST(RoverTerrain, ReversesWhereItCannotTurn) {
  Octree map(0.1);
  lay_floor(map, 0.6, [](double) { return 0.02; });
  Terrain terrain(map, {.vehicle = kRover, .view = {}, .bounds = {}});
  const Path path = arcs_between(terrain, {{3, 0, 0.52}, 0, 0}, {0, 0, 0.52}, 20, 2000).value();
  EXPECT_LT(path.back().x(), 0.5);
  EXPECT_NEAR(headings_along(path, 0).back(), 0, 0.3);
}

TEST(RoverStance, MatchesAnyPlane) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Vector3 normal = (Vector3::UnitZ() + random_point(random, 0.3)).normalized();
    const double yaw = random.uniform(-kPi, kPi);
    std::array<double, 4> heights{};
    std::ranges::transform(wheels_at(kRover, Vector3::Zero(), yaw), heights.begin(),
                           [&](const Vector3& wheel) { return -normal.dot(wheel) / normal.z(); });
    const Stance stance = stance_on(kRover, Vector3::Zero(), yaw, heights);
    RC_ASSERT((stance.world_from_body.linear().col(2) - normal).norm() + stance.twist < 1e-9);
    RC_ASSERT(std::abs(wrapped(yaw_of(stance.world_from_body) - yaw)) < 1e-9);
  });
}

TEST(RoverPiloting, HoldsRandomArcsAndStopsAtTheirEnd) {
  const auto world = make_mesh_world(mesh_of_boxes({{Vector3(-9, -9, 0.02), Vector3(9, 9, 3)}}));
  Octree map(0.1);
  lay_floor(map, 3, [](double) { return 0.02; });
  Terrain terrain(map, {.vehicle = kRover, .view = {}, .bounds = {}});
  const std::vector<RrtNode> tree =
      grow_arcs(terrain, {{0, 0, 0.52}, 0, 0}, map.bounds(), 60, {0, Stream::test});
  for (size_t node = 20; node < tree.size(); node += 20) {
    const auto real = node % 40 == 0 ? std::optional(RealDynamics()) : std::nullopt;
    Simulator simulator(*world, {.vehicle = kRover, .sensor = {}, .real = real},
                        level_pose({0, 0, 1}, 0));
    WheelFollower follower(kRover, simulator.truth().back().pose);
    follower.follow(path_to(tree, node));
    MotionEstimate estimate{simulator.truth().back().pose};
    for (int step = 0; step < 250; ++step) {
      follower.controller().observe(estimate);
      simulator.step(follower.steer(0.1));
      estimate = estimate.followed_by(simulator.truth().back().pose, 0.1);
    }
    EXPECT_LT((simulator.truth().back().pose.translation() - tree[node].position).norm(), 0.08)
        << node;
  }
}

TEST(RoverBody, ClimbsARampAndIsCaughtGoingOverAnEdge) {
  const auto garage = make_mesh_world(make_garage());
  const auto drive = [&](const Pose& start) {
    Simulator simulator(*garage, {.vehicle = kRover, .sensor = {.view = {}, .rows = 1}}, start);
    for (int step = 0; step < 160; ++step) simulator.step({{1, 0, 0}, 0});
    return std::pair(simulator.truth().back().pose.translation().z(), simulator.falls());
  };
  EXPECT_EQ(drive(level_pose({-9, -7, 1}, 0)).second, 0U);
  EXPECT_NEAR(drive(level_pose({-9, -7, 1}, 0)).first, 3.1, 1e-3);
  EXPECT_GT(drive(level_pose({-5, 0, 3.5}, 0)).second, 0U);
}

}  // namespace
}  // namespace cenote
