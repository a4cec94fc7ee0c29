#include "cenote/autonomy/internal/perception.hpp"

#include "cenote/autonomy/internal/floor_height.hpp"
#include "cenote/drivers/files/beams.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/range_sensor.hpp"
#include "cenote/planner/internal/space/start_space.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

Pose pitched_by(double degrees) {
  return Pose(Eigen::AngleAxisd(radians(degrees), Vector3::UnitY()));
}

// A sensor at rest at the origin, 1 m above the floor of a hall whose walls are 2 m high.
class Perceiving : public testing::Test {
 protected:
  using IsLost = std::function<bool(const Vector3& hit, int scan)>;

  void build_hall(double half_width, bool has_roof) {
    world = make_mesh_world(mesh_of_boxes(
        {{Vector3(-half_width, -half_width, -1), Vector3(half_width, half_width, 1)}}));
    if (!has_roof) world->open_above();
  }

  Frame frame_of(int scan, const IsLost& is_lost = {}) const {
    const BeamLosses losses;
    Frame frame{0.1 * scan, Pose::Identity(), mount,
                RangeSensor(sensor).scan(*world, std::array{SweepSlice{mount, Pose::Identity()}},
                                         &losses, {0, Stream::test, static_cast<uint64_t>(scan)})};
    if (is_lost)
      std::erase_if(frame.scan.hits,
                    [&](const Point& hit) { return is_lost(mount * hit.cast<double>(), scan); });
    return frame;
  }

  // The map of a few scans.
  Octree perceive(const IsLost& is_lost = {}) {
    Slam slam({.resolution = 0.1,
               .motion = Motion::gravity,
               .filter = {},
               .method = Method::known_poses});
    Perception perception({.vehicle = {}, .view = sensor.view, .bounds = {}});
    for (int scan = 0; scan < 6; ++scan) {
      Frame frame = frame_of(scan, is_lost);
      perception.complete(frame, slam);
      slam.update(frame);
    }
    view = perception.sensing(0).view;
    return slam.live_map();
  }

  static Evidence at(const Octree& map, const Vector3& point) {
    return map.evidence(map.voxel_at(point));
  }
  static bool is_free_beyond(const Octree& map, double x) {
    bool found = false;
    map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
      found = found || (evidence < 0 && (corner.x() + size) * map.resolution() > x + 0.25);
    });
    return found;
  }

  std::unique_ptr<World> world;
  SensorConfig sensor;
  Pose mount = Pose::Identity();
  SensorView view;
};

TEST_F(Perceiving, TheSkyIsClearAsFarAsTheWallBelowIt) {
  build_hall(8, false);
  const Octree map = perceive();
  EXPECT_LT(at(map, {3.05, 0.05, 1.55}), 0);
  EXPECT_EQ(at(map, {0.55, 0.05, 2.05}), 0);  // In the cone above the sensor.
  EXPECT_FALSE(is_free_beyond(map, 8));
  EXPECT_NEAR(degrees(view.high), 45, 3);
}

TEST_F(Perceiving, ACameraClearsItsWayIntoAHallThatItCannotSeeAcross) {
  build_hall(30, true);
  sensor = config_of(SensorPreset::depth);
  const Octree map = perceive();
  EXPECT_TRUE(map.is_clear({1, 0, 0}, {3, 0, 0}, 0.3, Unknown::blocks));
  EXPECT_EQ(at(map, {1, 2, 0}), 0);
  EXPECT_NEAR(degrees(view.width), 80, 6);
}

TEST_F(Perceiving, NothingIsClearedBehindADarkSurface) {
  for (const SensorPreset preset : {SensorPreset::lidar, SensorPreset::depth}) {
    sensor = config_of(preset);
    for (const double top : {0.4, 2.0}) {
      build_hall(2.5, top < 1);
      const Octree map = perceive([&](const Vector3& hit, int) {
        return hit.x() > 2.4 && std::abs(hit.y()) < 1.2 && hit.z() > -0.9 && hit.z() < top;
      });
      EXPECT_FALSE(is_free_beyond(map, 2.5)) << top;
    }
  }
}

TEST_F(Perceiving, NorBehindALostPacket) {
  mount = Eigen::Translation3d(3, 0, 0);
  build_hall(5, true);
  // A narrow wedge is lost for good, and a wide one for two scans.
  const Octree map = perceive([](const Vector3& hit, int scan) {
    return std::abs(std::atan2(hit.y(), hit.x() - 3)) < radians(scan == 1 || scan == 2 ? 40
                                                                : scan > 2             ? 10
                                                                                       : 0);
  });
  EXPECT_FALSE(is_free_beyond(map, 5));
  EXPECT_GT(at(map, {5.05, 0.05, 0.05}), 0);
}

TEST_F(Perceiving, ALopsidedViewIsLearntAndNothingOutsideItIsCleared) {
  build_hall(4, true);
  sensor.view.vertical_degrees = 59;
  sensor.elevation_degrees = 22.5;
  const Octree map = perceive();
  EXPECT_TRUE(view.is_all_round());
  EXPECT_NEAR(degrees(view.low), -7, 1.5);
  EXPECT_NEAR(degrees(view.high), 52, 1.5);
  EXPECT_EQ(at(map, {2, 0, -0.6}), 0);

  // It leaves its start by climbing, which takes less on trust than flying level.
  const FreeSpace space(map, {});
  const Octree sloping = start_space(space, Vector3::Zero(), view, false);
  EXPECT_LT(5 * sloping.statistics().free_voxels,
            start_space(space, Vector3::Zero(), view, true).statistics().free_voxels);
  EXPECT_EQ(at(sloping, {0.9, 0, -0.25}), 0);

  mount = pitched_by(20);
  perceive();
  EXPECT_NEAR(degrees(view.width), 210, 25);
  EXPECT_NEAR(view.yaw, 0, 0.1);
  EXPECT_LT(degrees(view.low), -8);
}

TEST_F(Perceiving, ACameraIsLearntInItsOpticalFrameAndFacingAnyWay) {
  build_hall(2, true);
  sensor = config_of(SensorPreset::depth);
  mount = level_pose(Vector3::Zero(), kPi / 2);
  Frame frame = frame_of(0);
  frame.body_from_sensor = mount * level_from_optical();
  for (Point& hit : frame.scan.hits) hit = level_from_optical().inverse().cast<float>() * hit;
  Slam slam({});
  Perception perception({});
  perception.complete(frame, slam);
  view = perception.sensing(0).view;
  EXPECT_NEAR(view.yaw, kPi / 2, 0.1);
  EXPECT_NEAR(degrees(view.width), 80, 6);
  EXPECT_NEAR(degrees(view.high), 27, 3);
}

TEST_F(Perceiving, TheFloorIsFoundUnderAnyMount) {
  build_hall(6, true);
  sensor.columns = 64;
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    mount = Eigen::Translation3d(0.1, 0, random.uniform(-0.7, 0.3)) *
            pitched_by(random.uniform(-20, 20));
    RC_ASSERT(std::abs(origin_height_in(frame_of(0)) - 1) < 0.02);
  });
}

}  // namespace
}  // namespace cenote
