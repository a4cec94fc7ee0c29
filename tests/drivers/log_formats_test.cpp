#include <bzlib.h>
#include <zlib.h>

#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/files/g2o_file.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

constexpr std::string_view kCarmen =
    "# a comment\r\nPARAM robot_frontlaser_offset 0.25 host 0\r\nODOM 0 0 0 0 0 0 1 host 1\r\n"
    "FLASER 3 1.0 81.83 2.0 9 9 9 1 2 0.5 976052857.337284 host 0.1\r\n"
    "FLASER 4 1.0 1.0 3.0 0 9 9 9 1 2 0.5 976052856.5 host 0.2\r\n";

TEST(CarmenLogs, GiveBeamsOdometryOffsetAndTimeHoweverCompressed) {
  const Scratch scratch;
  std::string text(kCarmen);
  gzFile gzip = gzopen(scratch.path("a.gz").c_str(), "wb");
  gzputs(gzip, text.c_str());
  gzclose(gzip);
  std::string bzip2(1000, '\0');
  auto size = static_cast<unsigned>(bzip2.size());
  BZ2_bzBuffToBuffCompress(bzip2.data(), &size, text.data(), text.size(), 1, 0, 0);

  for (const std::string& path : {scratch.write("a.clf", text), scratch.path("a.gz"),
                                  scratch.write("a.bz2", bzip2.substr(0, size))}) {
    const auto log = open_log(path);
    ASSERT_EQ(log->size(), 2U) << path;
    const Frame frame = log->frame(0);
    EXPECT_EQ(frame.time, 976052857.337284);
    EXPECT_TRUE(frame.odometry_from_body.value().isApprox(level_pose({1, 2, 0}, 0.5)));
    EXPECT_EQ(frame.body_from_sensor.translation().x(), 0.25);
    ASSERT_EQ(frame.scan.hits.size(), 2U);
    EXPECT_TRUE(frame.scan.hits[1].isApprox(Point(0, 2, 0)));
    EXPECT_EQ(frame.scan.no_returns.size(), 1U);
    EXPECT_TRUE(log->frame(1).scan.hits.back().isApprox(Point(3, 0, 0)));
  }
  const std::string cut = scratch.write("b.bz2", bzip2.substr(0, size / 2));
  EXPECT_THAT(refusal_of([&] { open_log(cut); }), HasSubstr("truncated"));
}

TEST(CarmenLogs, PreferRobotLaserLinesAndKeepWhatPrecedesDamage) {
  const Scratch scratch;
  const std::string line =
      "ROBOTLASER1 0 0 1.57 1.5707963 30 0.01 1 2 4 30 2 7 7 1.1 0 0 1 0 0 0 0 0 0 0 12.5 host 1\n";
  const auto log =
      open_log(scratch.write("a.log", std::string(kCarmen) + line + line.substr(0, 45)));
  ASSERT_EQ(log->size(), 2U);
  const Frame frame = log->frame(0);
  EXPECT_EQ(frame.time, 12.5);
  EXPECT_NEAR(frame.body_from_sensor.translation().x(), 0.1, 1e-12);
  EXPECT_EQ(frame.scan.hits, Points{Point(4, 0, 0)});
  EXPECT_THAT(refusal_of([&] { log->frame(1); }),
              HasSubstr("a.log:7: this ROBOTLASER1 line ends early"));
}

TEST(CarmenLogs, RefuseAPositionOffTheEarth) {
  const Scratch scratch;
  EXPECT_THAT(
      refusal_of([&] { open_log(scratch.write("a.clf", "FLASER 1 1 0 0 0 2e7 0 0 1 host 1\n")); }),
      HasSubstr("10,000 km"));
}

TEST(G2oFiles, PlaceNodesWithoutVerticesAndKeepLongIds) {
  const Scratch scratch;
  const std::string information = " 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 40 0 0 40 0 40\n";
  const std::array<FilePath, 2> parts{
      scratch.write("a.g2o", "EDGE_SE3:QUAT 6989586621679009792 6989586621679009793 1 0 0 0 0 0 1" +
                                 information),
      scratch.write(
          "b.g2o",
          "EDGE_SE3:QUAT 18446744073709551615 6989586621679009793 0 2 0 0 0 0 1" + information)};
  const FilePath out = scratch.path("out.g2o");
  write_g2o(out, read_g2o(parts));
  const G2oGraph file = read_g2o({&out, 1});
  EXPECT_EQ(file.ids, (std::vector<uint64_t>{6989586621679009792, 6989586621679009793,
                                             18446744073709551615U}));
  EXPECT_TRUE(file.graph.world_from_node[2].isApprox(level_pose({1, -2, 0}, 0)));
  EXPECT_EQ(file.graph.constraints[0].information(3, 3), 10);
  EXPECT_EQ(file.graph.constraints[0].trust, Constraint::Trust::full);
  EXPECT_EQ(file.graph.constraints[1].trust, Constraint::Trust::doubtful);
}

TEST(G2oFiles, NameTheLineAndTheCause) {
  const Scratch scratch;
  for (const auto& [line, cause] :
       std::map<std::string, std::string>{{"EDGE_SE2 0 1 1 0 0 1 0", "ends early"},
                                          {"EDGE_SE2 0 -1 1 0 0 1 0 0 1 0 1", "not a whole number"},
                                          {"EDGE_SE2 0 1 1 0 0 -5 0 0 1 0 1", "not positive"},
                                          {"VERTEX_SE3:QUAT 1 0 0 0 0 0 0 1", "mixed"},
                                          {"VERTEX_XY 1 0 0", "VERTEX_XY"}}) {
    const FilePath path = scratch.write("a.g2o", "VERTEX_SE2 0 0 0 0\n" + line);
    EXPECT_THAT(refusal_of([&] {
                  read_g2o({&path, 1});
                }),
                testing::AllOf(HasSubstr("a.g2o:2: "), HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace cenote
