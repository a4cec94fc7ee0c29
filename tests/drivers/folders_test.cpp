#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/bags.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(ScanFolders, ReadKittiWithItsTimes) {
  const Scratch scratch;
  std::string point;
  put(point, std::array<float, 4>{1, 2, 3, 0.5});
  scratch.write("velodyne/000000.bin", point);
  scratch.write("velodyne/000001.bin", point + "cut");
  scratch.write("times.txt", "1.5e0\n1.6e0\n");
  const auto log = open_log(scratch.path(""));
  EXPECT_EQ(log->frame(0).time, 1.5);
  EXPECT_EQ(log->frame(0).scan.hits, Points{Point(1, 2, 3)});
  EXPECT_THAT(refusal_of([&] { log->frame(1); }), HasSubstr("truncated"));
}

TEST(ScanFolders, Turn3dtkIntoMetresWithZUp) {
  const Scratch scratch;
  scratch.write("scan000.3d", "1 x 1\n100 200 300\n");
  scratch.write("scan000.pose", "0 0 50\n0 90 0\n");
  const Frame frame = open_log(scratch.path(""))->frame(0);
  EXPECT_EQ(frame.scan.hits, Points{Point(3, -1, 2)});
  EXPECT_TRUE(frame.odometry_from_body.value().isApprox(level_pose({0.5, 0, 0}, -kPi / 2)));
}

TEST(ScanFolders, ReadDepthImagesByTheirListAndInterpolatePoses) {
  const Scratch scratch;
  const std::string image = depth_png_of(2, {0, 0, 0, 10'000});
  scratch.write("depth/a.png", image);
  scratch.write("depth/b.png", image.substr(0, image.size() - 20));
  scratch.write("depth.txt", "# depth maps\r\n10.25 depth\\a.png\r\n10.5 depth/b.png\r\n");
  const std::string poses =
      scratch.write("poses.txt", "10 0 0 0 0 0 0 1\n11 4 0 0 0 0 0 1\n12 0 0 0 0 0 0 1\n");
  const auto log = open_log(scratch.path(""), {.poses = poses, .camera = {2, 4, 0, 0}});
  EXPECT_EQ(log->frame(0).scan.hits, Points{Point(1, 0.5, 2)});
  EXPECT_EQ(log->frame(0).odometry_from_body.value().translation().x(), 1);
  EXPECT_THAT(refusal_of([&] { log->frame(1); }), HasSubstr("b.png: is truncated"));
}

TEST(ScanFolders, TellTextScansFromTheOdometryBesideThem) {
  const Scratch scratch;
  scratch.write("1700000000500000000.CSV", "Intensity;X;Y;Z;Label\n9;1,5;2;3;a wall\n");
  const std::string odometry = scratch.write("odometry.csv", "x,y,yaw\n1,2,0\n");
  const auto log = open_log(scratch.path(""));
  ASSERT_EQ(log->size(), 1U);
  EXPECT_EQ(log->frame(0).time, 1700000000.5);
  EXPECT_EQ(log->frame(0).scan.hits, Points{Point(1.5, 2, 3)});
  EXPECT_EQ(odometry_beside(scratch.path(""), {}), odometry);
}

TEST(PoseFiles, FollowTheNamesInAHeader) {
  const Scratch scratch;
  for (const char* text : {"#timestamp [ns], p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], "
                           "q_RS_x [], q_RS_y [], q_RS_z []\n7500000000,1.5,2,0,0,0,0,1\n",
                           "%time,field.header.stamp,field.header.frame_id,field.position.x,field."
                           "position.y,field.yaw,yaw\n1,7.5,map,1.5,2,0,3.14159265358979\n",
                           "Run 4\n\nTime (s);X (cm);Y (m);Yaw (deg);Note\n7,5;150;2;180;\n",
                           "t,x,y,z,qx,qy,qz,qw\n\"7,5\",\"1,5\",2,0,0,0,1,0\n"}) {
    const PoseFile file = read_poses(scratch.write("poses.csv", text));
    EXPECT_NEAR(file.poses.at(0).time, 7.5, 1e-9) << text;
    EXPECT_TRUE(file.poses[0].pose.isApprox(level_pose({1.5, 2, 0}, kPi))) << text;
  }
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {"x,y,yaw\n0,0,0\n1,n/a,0\n", ":3: \"n/a\" is not a number"},
           {"t,x,y,yaw\n,0,0,0\n1,1,0,0\n", ":2: \"\" is not a number"},
           {"x,y,yaw\n0,0,0\n1,0\n", ":3: the row ends early"},
           {"x,y,yaw\n0,0,0\n1,0,45\n", "yaw (deg)"}}) {
    const std::string path = scratch.write("bad.csv", text);
    EXPECT_THAT(refusal_of([&] { read_poses(path); }), HasSubstr(cause));
  }
}

TEST(TextFiles, ReadTheSameAcrossBlocksInEveryEncoding) {
  const Scratch scratch;
  std::string text;
  for (int i = 0; i < 30'000; ++i) text += std::to_string(i) + " 1 2\r\n";
  std::string wide;
  for (const char letter : text) wide += {'\0', letter};
  for (const std::string& bytes : {text, wide, packed(wide, Codec::bzip2)}) {
    const NumberTable table = read_number_table(scratch.write("a.xyz", bytes));
    ASSERT_EQ(table.rows(), 30'000U);
    EXPECT_EQ(table.lines.back(), 30'000U);
    EXPECT_EQ(table.row(29'999)[0], 29'999);
  }
}

}  // namespace
}  // namespace cenote
