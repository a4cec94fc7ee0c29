#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/bags/recorder.hpp"
#include "cenote/drivers/files/sonar_table.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/range_sensor.hpp"
#include "cenote/tests/support/bags.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(Sonar, PresetsHaveTheirBeamsAndSpuriousRanges) {
  const auto tank = make_mesh_world(mesh_of_boxes({{Vector3::Constant(-5), Vector3::Constant(5)}}));
  const RangeSensor sonar(config_of(SensorPreset::sonar));
  double strays = 0;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const Scan scan = sonar.scan(*tank, Pose::Identity(), {seed, Stream::test});
    ASSERT_EQ(scan.hits.size(), 54U);
    for (const Point& hit : scan.hits)
      strays += std::abs(hit.cwiseAbs().maxCoeff() - 5) > 0.5 ? 1 : 0;
  }
  EXPECT_NEAR(strays / (40 * 54), 0.05, 0.015);
  const Scan fan = RangeSensor(config_of(SensorPreset::multibeam))
                       .scan(*tank, Pose::Identity(), {1, Stream::test});
  ASSERT_EQ(fan.hits.size(), 256U);
  EXPECT_NEAR(degrees(std::acos(fan.hits.front().normalized().dot(fan.hits.back().normalized()))),
              150, 1);
}

TEST(Sonar, TablesAndBagsGiveBackWhatWasRecorded) {
  const Scratch scratch;
  check_property([&](uint64_t seed) {
    Random random(seed, Stream::test);
    std::vector<Frame> frames;
    SonarTableWriter table(scratch.path("a.csv"));
    Recorder bag(scratch.path("a.mcap"));
    for (int i = 0; i < 3; ++i) {
      frames.push_back({1.0 * i,
                        random_pose(random, 100),
                        Pose::Identity(),
                        {random_points(random, 1 + random.index(5), 20), {}, 0.04},
                        i == 1});
      table.add(frames.back());
      bag.add(frames.back());
    }
    table.close();
    bag.close();
    for (const char* name : {"a.csv", "a.mcap"}) {
      const auto log = open_log(scratch.path(name));
      RC_ASSERT(log->size() == frames.size());
      for (size_t i = 0; i < frames.size(); ++i) {
        const Frame read = log->frame(i);
        RC_ASSERT(read.velocity_is_lost == (i == 1) &&
                  std::abs(read.scan.beam_width - 0.04) < 1e-6);
        RC_ASSERT(read.odometry_from_body->isApprox(*frames[i].odometry_from_body, 1e-4));
        RC_ASSERT((read.scan.hits.back() - frames[i].scan.hits.back()).norm() < 2e-3);
      }
    }
  });
}

TEST(Sonar, TablesTakeUnitsAndFixesAndNameWhatIsWrong) {
  const Scratch scratch;
  const auto log = open_log(
      scratch.write(
          "a.csv",
          "Time;Azimuth (deg);Range (cm);Max range\r\n5;90;250,0;9\r\n5;0;900;9\r\n6;0;0;9\r\n"),
      {.fixes = scratch.write("fixes.txt", "6.1 3 4 0.5\n")});
  ASSERT_EQ(log->size(), 2U);
  EXPECT_TRUE(log->frame(0).scan.hits.at(0).isApprox(Point(0, 2.5, 0)));
  EXPECT_EQ(log->frame(0).scan.no_returns, Points{Point(9, 0, 0)});
  EXPECT_FALSE(log->frame(0).fix);
  EXPECT_EQ(log->frame(1).fix.value().sigma, 0.5);
  const auto refusal = [&](const char* text) {
    return refusal_of([&] { open_log(scratch.write("b.csv", text))->frame(0); });
  };
  EXPECT_THAT(refusal("time,azimuth\n1,2\n"), HasSubstr("it lacks range"));
  EXPECT_THAT(refusal("time,azimuth,range\n1,0,3\n1,90,3\n"),
              HasSubstr("b.csv:3: azimuth is too large"));
}

TEST(Sonar, ARingOfRangesMakesOneScanASweep) {
  const Scratch scratch;
  std::vector<Recorded> messages{
      {"/tf_static", "tf2_msgs/TFMessage", kSecond,
       encode_transforms({{{kSecond, "base_link"}, "bow", level_pose({1, 0, 0}, 0)},
                          {{kSecond, "base_link"}, "port", level_pose({0, 0, 0}, kPi / 2)}})}};
  for (int i = 0; i < 6; ++i) {
    const Nanoseconds time = kSecond + i * kSecond / 10;
    messages.push_back({"/ring", "sensor_msgs/Range", time,
                        range_message({time, i % 2 == 0 ? "bow" : "port"}, 2)});
  }
  const auto log = open_log(write_mcap(scratch.path("a.mcap"), messages));
  ASSERT_EQ(log->size(), 3U);
  const Scan scan = log->frame(2).scan;
  EXPECT_TRUE(scan.hits.at(0).isApprox(Point(3, 0, 0)) && scan.hits.at(1).isApprox(Point(0, 2, 0)));
  EXPECT_FLOAT_EQ(scan.beam_width, 0.1F);
}

}  // namespace
}  // namespace cenote
