#include "cenote/tests/support/ring.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"

namespace cenote {
namespace {

constexpr double kRingRadius = 7;

Mesh ring_mesh() {
  std::vector<Box> boxes{{Vector3(-9, -9, -1), Vector3(9, 9, 1)},
                         {Vector3(-4, -4, -1), Vector3(4, 4, 1)}};
  Random random(1, Stream::test);
  for (int i = 0; i < 36; ++i) {
    const double radius = kRingRadius + (i % 2 == 0 ? 1 : -1) * random.uniform(1.3, 1.9);
    const Vector3 centre = level_pose(Vector3::Zero(), radians(10 * i + random.uniform(-4, 4))) *
                           Vector3(radius, 0, 0);
    Vector3 half = Vector3::Ones();
    for (double& side : half.head<2>()) side = random.uniform(0.2, 0.6);
    boxes.emplace_back(centre - half, centre + half);
  }
  return mesh_of_boxes(boxes);
}

}  // namespace

Drive drive_round_ring(double laps) {
  constexpr int kScansInALap = 110;
  const auto world = make_mesh_world(ring_mesh());
  const RangeSensor laser({.view = {360, 10, 8}, .columns = 360, .rows = 1, .noise = 0.01});
  const auto truth_at = [](int scan) {
    return level_pose(Vector3::Zero(), 2 * kPi * scan / kScansInALap) *
           level_pose({0, -kRingRadius, 0}, 0);
  };
  Drive drive;
  Pose odometry = truth_at(0);
  for (int scan = 0; scan < laps * kScansInALap; ++scan) {
    const double time = 0.2 * scan;
    const Random noise(scan, Stream::test);
    drive.frames.push_back(
        {time, odometry, Pose::Identity(), laser.scan(*world, truth_at(scan), noise)});
    drive.truth.push_back({time, truth_at(scan)});
    odometry = odometry * truth_at(scan).inverse() * truth_at(scan + 1) *
               level_pose({0.01, 0, 0}, radians(0.2));
  }
  return drive;
}

Drive with_blackout(Drive drive, size_t first, size_t count, const Pose& error_in_a_step) {
  const std::vector<Frame> original = drive.frames;
  for (size_t i = first; i < drive.frames.size(); ++i) {
    Pose step = original[i - 1].odometry_from_body.value().inverse() *
                original[i].odometry_from_body.value();
    if (i < first + count) {
      step = step * error_in_a_step;
      drive.frames[i].scan = {};
    }
    drive.frames[i].odometry_from_body = drive.frames[i - 1].odometry_from_body.value() * step;
  }
  return drive;
}

}  // namespace cenote
