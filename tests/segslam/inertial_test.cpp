// Tracking with a lidar and an IMU, through the public interface.

#include "cenote/core/internal/archive.hpp"
#include "cenote/filter/internal/odometry/inertial_odometry.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/tests/support/carried_lidar.hpp"
#include "cenote/tests/support/room_tour.hpp"

namespace cenote {
namespace {

const SlamConfig kInertialSlam{.resolution = 0.1, .motion = Motion::free, .filter = {}};

Slam tracked(const CarriedLidar& lidar, size_t first, size_t end,
             const std::function<void(Frame&)>& alter = {}) {
  Slam slam(kInertialSlam);
  for (size_t i = first; i < end; ++i) {
    Frame frame = lidar.frame(i);
    if (alter) alter(frame);
    slam.update(frame);
  }
  slam.finish();
  return slam;
}

// Swaying from its start at a pillar, and then out of that one's sight.
CarriedLidar in_smooth_tunnel() {
  CarriedLidar lidar(mesh_of_boxes({{Vector3(-3, -1.6, 0), Vector3(90, 1.6, 2.8)},
                                    {Vector3(2, 1, 0), Vector3(3, 1.6, 2)}}),
                     [](double time) {
                       return euler_pose({2 * (time - std::tanh(time)), 0, 1.2},
                                         0.2 * std::sin(3 * time), 0.2 * std::sin(2 * time),
                                         0.8 * std::sin(2.5 * time));
                     });
  lidar.range = 7;
  return lidar;
}

TEST(InertialTracking, FollowsViolentMotionAndFindsTheBiases) {
  const CarriedLidar lidar(RoomTour::room(), shaken_tour(4));
  Slam slam = tracked(lidar, 0, 70);
  EXPECT_LT(lidar.worst_error(slam.trajectory()), 0.03);
  const InertialOdometry& inertial = Belief(slam).inertial();
  EXPECT_LT((inertial.state().gyro_bias - lidar.gyro_bias).norm(), 0.003);
  EXPECT_LT((inertial.state().accelerometer_bias - lidar.accelerometer_bias).norm(), 0.03);
  const ImuFaults& faults = inertial.faults();
  EXPECT_EQ(faults.gaps + faults.saturated_readings + faults.overruled_scans, 0U);
}

TEST(InertialTracking, StartsWhileMovingAndEndsUpright) {
  const CarriedLidar lidar(RoomTour::room(), shaken_tour(2));
  const Trajectory path = tracked(lidar, 30, 80).trajectory();
  EXPECT_LT(lidar.worst_error(path), 0.05);
  const Pose world_from_run = lidar.route(path.back().time) * path.back().pose.inverse();
  EXPECT_GT(world_from_run(2, 2), std::cos(radians(0.5)));
}

TEST(InertialTracking, RefinesTheClockAndTheMount) {
  CarriedLidar lidar(RoomTour::room(), shaken_tour(3));
  lidar.time_offset = 0.025;
  lidar.body_from_imu = euler_pose({0.23, -0.1, 0.05}, radians(2), radians(-1), radians(2.5));
  Slam slam = tracked(lidar, 0, 70, [](Frame& frame) { frame.imu_position = {0.2, -0.1, 0}; });
  const InertialState state = Belief(slam).inertial().state();
  EXPECT_NEAR(state.time_offset, 0.025, 0.001);
  const Pose error = state.imu_from_body * lidar.body_from_imu;
  EXPECT_LT(angle_of(error), radians(0.2));
  EXPECT_LT(error.translation().norm(), 0.015);
}

TEST(InertialTracking, IsCarriedAlongATunnelAndSaysSo) {
  const CarriedLidar lidar = in_smooth_tunnel();
  const Slam slam = tracked(lidar, 0, 130);
  const double error = lidar.worst_error(slam.trajectory());
  const Vector6 sigma = slam.covariance().diagonal().cwiseSqrt();
  EXPECT_LT(error, 1);
  EXPECT_LT(error, 3 * sigma.x());
  EXPECT_GT(sigma.x(), 4 * sigma.y());
}

TEST(InertialTracking, FindsTheOdometrysScaleAndLeansOnIt) {
  const CarriedLidar lidar = in_smooth_tunnel();
  Slam slam = tracked(lidar, 0, 130, [&](Frame& frame) {
    frame.odometry_from_body = lidar.route(frame.time);
    frame.odometry_from_body->translation() *= 1.05;
  });
  EXPECT_NEAR(Belief(slam).inertial().state().odometry_scale, 1.05, 0.015);
  EXPECT_LT(lidar.worst_error(slam.trajectory()), 0.3) << "the odometry's own is 1.2 m";
}

TEST(InertialTracking, OutlastsAndCountsTheImusFaults) {
  const CarriedLidar lidar(RoomTour::room(), shaken_tour(2));
  const auto faults_with = [&](const std::function<void(std::vector<ImuSample>&)>& spoil) {
    Slam slam = tracked(lidar, 0, 50, [&](Frame& frame) { spoil(frame.imu); });
    EXPECT_LT(lidar.worst_error(slam.trajectory()), 0.2);
    EXPECT_THAT(slam.losses(), testing::IsEmpty());
    return Belief(slam).inertial().faults();
  };
  for (const double gap : {0.1, 0.8}) {
    const auto is_lost = [&](const ImuSample& each) {
      return each.time > 3 && each.time < 3 + gap;
    };
    EXPECT_GT(faults_with([&](auto& imu) { std::erase_if(imu, is_lost); }).gaps, 0U);
  }
  EXPECT_GT(faults_with([](auto& imu) {
              for (ImuSample& each : imu) each.turn_rate = each.turn_rate.cwiseMin(2.1);
            }).saturated_readings,
            10U);
  EXPECT_GT(faults_with([](auto& imu) {
              for (ImuSample& each : imu)
                each.turn_rate.z() += std::abs(each.time - 3) < 0.1 ? 1 : 0;
            }).overruled_scans,
            0U);
  faults_with([](auto& imu) {
    std::swap(imu[30], imu[31]);
    imu[35].time = imu[34].time;
    imu[38].acceleration.x() = NAN;
  });
}

TEST(InertialTracking, GivesWayToTheEstimatedVelocityWithoutAnImu) {
  const CarriedLidar lidar(RoomTour::room(), shaken_tour(0));
  const auto error_if = [&](bool has_delays) {
    return lidar.worst_error(tracked(lidar, 0, 60, [&](Frame& frame) {
                               frame.imu.clear();
                               if (!has_delays) frame.sweep = {};
                             }).trajectory());
  };
  EXPECT_LT(error_if(true), 0.03);
  EXPECT_GT(error_if(false), 0.06);
}

TEST(InertialTracking, ResumesExactlyFromAnyScan) {
  const CarriedLidar lidar(RoomTour::room(), shaken_tour(2));
  const Pose uninterrupted = tracked(lidar, 20, 45).world_from_body();
  for (const size_t stop : {21, 22, 36}) {
    Slam slam(kInertialSlam);
    for (size_t i = 20; i < stop; ++i) slam.update(lidar.frame(i));
    std::string saved;
    Archive out = Archive::saving([&](auto more) { saved.append(more.data(), more.size()); });
    SlamArchive::archive(out, slam);
    out.flush();
    size_t read = 0;
    const auto source = [&](std::span<char> bytes) {
      const size_t count = saved.copy(bytes.data(), bytes.size(), read);
      read += count;
      return count;
    };
    Archive in = Archive::loading(source, Archive::kNewestVersion, "state");
    Slam resumed(slam.config());
    SlamArchive::archive(in, resumed);
    for (size_t i = stop; i < 45; ++i) resumed.update(lidar.frame(i));
    resumed.finish();
    EXPECT_EQ(resumed.world_from_body().matrix(), uninterrupted.matrix()) << stop;
  }
}

TEST(InertialTracking, RefusesDelaysThatDoNotFitTheHits) {
  Frame frame = CarriedLidar(RoomTour::room(), shaken_tour(0)).frame(0);
  frame.sweep.delays.back() = NAN;
  EXPECT_THAT(refusal_of([&] { Slam(kInertialSlam).update(frame); }), HasSubstr("within 10 s"));
  frame.sweep.delays.pop_back();
  EXPECT_THAT(refusal_of([&] { Slam(kInertialSlam).update(frame); }),
              HasSubstr("one delay for each hit"));
}

}  // namespace
}  // namespace cenote
