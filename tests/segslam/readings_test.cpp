#include "cenote/core/internal/geometry.hpp"
#include "cenote/segslam/internal/backend/reading_log.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/ring.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

const std::map<std::string, Vector3> kTags{
    {"south", {1, -8, 0}}, {"east", {8, -2, 0}}, {"north", {-1, 6, 0}}};

void sight_tags(Drive& drive) {
  for (size_t i = 0; i < drive.frames.size(); ++i) {
    for (const auto& [id, place] : kTags) {
      const Vector3 seen = drive.truth[i].pose.inverse() * place;
      if (seen.norm() < 2.5) drive.frames[i].readings.sightings.push_back({id, seen});
    }
  }
}

// With one beam left in each scan, nothing holds the odometry back.
Drive blind_drive(double laps) {
  Drive drive = drive_round_ring(laps);
  for (Frame& frame : drive.frames) frame.scan.hits.resize(1);
  return drive;
}

Slam unaided_by_loops() {
  return Slam({.resolution = 0.1,
               .motion = Motion::planar,
               .filter = {.particles = 5},
               .close_loops = false,
               .weighing = Weighing::matching});
}

double last_error_of(const Drive& drive, Slam& slam) {
  for (const Frame& frame : drive.frames) slam.update(frame);
  slam.finish();
  return (slam.trajectory().back().pose.translation() - drive.truth.back().pose.translation())
      .norm();
}

TEST(Readings, ALandmarkClosesALoopThatScansCannot) {
  Drive drive = blind_drive(1.03);
  Slam plain = unaided_by_loops();
  EXPECT_GT(last_error_of(drive, plain), 1.5);
  sight_tags(drive);
  Slam slam = unaided_by_loops();
  EXPECT_LT(last_error_of(drive, slam), 0.4);
  EXPECT_LT((slam.landmarks().back().position - kTags.at("south")).norm(), 0.1);
}

TEST(Readings, AMisreadLandmarkBendsNothing) {
  Drive drive = drive_round_ring(0.6);
  sight_tags(drive);
  drive.frames[50].readings.sightings = {{"south", {1, 0, 0}}};
  Slam slam = unaided_by_loops();
  EXPECT_LT(last_error_of(drive, slam), 0.1);
  for (const Landmark& each : slam.landmarks())
    EXPECT_LT((each.position - kTags.at(each.id)).norm(), 0.1) << each.id;
}

TEST(Readings, RangesToBeaconsHoldABlindRobot) {
  Drive drive = blind_drive(0.8);
  for (size_t i = 0; i < drive.frames.size(); ++i) {
    for (const auto& [name, place] : kTags) {
      const double distance = (place - drive.truth[i].pose.translation()).norm();
      drive.frames[i].readings.ranges.push_back(
          {name, i % 11 == 5 ? std::floor(distance) : distance, 0.02, place});
    }
  }
  Slam slam = unaided_by_loops();
  EXPECT_LT(last_error_of(drive, slam), 0.1);
}

TEST(Readings, TwoSharedLandmarksJoinTwoIslandsAndOneDoesNot) {
  Drive drive = drive_round_ring(0.6);
  sight_tags(drive);
  for (const auto& [first, islands] : {std::pair(15, 1), std::pair(40, 2)}) {
    Slam slam = unaided_by_loops();
    for (const Frame& frame : drive.frames) slam.update(frame);
    SlamArchive::start_new_log(slam);
    Drive again = drive;
    again.frames.erase(again.frames.begin(), again.frames.begin() + first);
    const double error = last_error_of(again, slam);
    EXPECT_EQ(slam.island_count(), islands);
    EXPECT_EQ(error < 0.1, islands == 1) << error;
    for (const Landmark& each : slam.landmarks())
      EXPECT_LT((each.position - kTags.at(each.id)).norm(), 0.1) << each.id;
  }
}

TEST(Readings, ABadOneIsRefusedWithItsCause) {
  Frame frame;
  frame.readings.ranges = {{"base", -1}};
  EXPECT_THAT(refusal_of([&] { unaided_by_loops().update(frame); }), HasSubstr("the range must"));
}

TEST(ReadingLog, PlacesReadingsBetweenScansAndThinsThem) {
  const Trajectory scans{{10}, {11}, {20}};
  Readings readings;
  for (const double time : {9.0, 10.25, 10.3, 10.75, 15.0, 20.0})
    readings.ranges.push_back({.other = "a", .time = time});
  ReadingLog reading_log;
  reading_log.add(readings, scans);
  std::vector<std::pair<size_t, double>> instants;
  for (const auto& [when, range] : reading_log.ranges())
    instants.emplace_back(when.scan, when.back);
  EXPECT_THAT(instants,
              testing::ElementsAre(std::pair(1, 0.75), std::pair(1, 0.25), std::pair(2, 0.0)));
}

}  // namespace
}  // namespace cenote
