#include <octomap/OcTree.h>

#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

std::string pcd_header(const std::string& points, const std::string& encoding) {
  return "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH " + points +
         "\nHEIGHT 1\nVIEWPOINT 0 0 1 1 0 0 0\nPOINTS " + points + "\nDATA " + encoding + "\n";
}

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xff\xfe";
  for (const char letter : ascii) bytes += {letter, '\0'};
  return bytes;
}

TEST(PoseFiles, ReadTheSameHoweverTheyWereSaved) {
  const Scratch scratch;
  for (const std::string& text : {
           std::string("7.5 1.5 2 3 0 0 1 0"),
           std::string("\xef\xbb\xbf# poses\r\n\r\n7.5\t1.5\t2\t3\t0\t0\t1\t0\r\n"),
           utf16("7.5 1.5 2 3 0 0 1 0\r\n"),
           std::string("My run\n;;;\n7,5;1,5;2;3;0;0;1;0;\n"),
           std::string("7,5 1,5 2 3 0 0 1 0\n"),
           std::string("X,Y,Z,QW,QX,QY,QZ,Time\n\"1.5\", 2, 3, 0, 0, 0, +1, 7.5e0\n"),
       }) {
    const PoseFile file = read_poses(scratch.write("poses.txt", text));
    ASSERT_EQ(file.poses.size(), 1U) << text;
    EXPECT_EQ(file.poses[0].time, 7.5) << text;
    EXPECT_TRUE(file.poses[0].pose.isApprox(level_pose({1.5, 2, 3}, kPi))) << text;
  }
}

TEST(PoseFiles, ReadKittiAndKeepMicrosecondsAndMillimetres) {
  const Scratch scratch;
  const PoseFile kitti =
      read_poses(scratch.write("k.txt", "0 -1 0 600000.123 1 0 0 5300000.456 0 0 1 3\n"));
  EXPECT_FALSE(kitti.has_times);
  write_tum(scratch.path("t.tum"), {{1305031229.528784, kitti.poses[0].pose}});
  const StampedPose read = read_poses(scratch.path("t.tum")).poses[0];
  EXPECT_EQ(read.time, 1305031229.528784);
  EXPECT_LT(difference(read.pose, level_pose({600000.123, 5300000.456, 3}, kPi / 2)).norm(), 1e-6);
}

TEST(PoseFiles, NameTheLineAndTheCause) {
  const Scratch scratch;
  for (const auto& [second_line, cause] :
       std::map<std::string, std::string>{{"1 0 0 0 0", ":2: 5 numbers"},
                                          {"1 0 0 x 0 0 0 1", ":2: \"x\" is not a number"},
                                          {"1 0 0 nan 0 0 0 1", ":2: a number is not finite"},
                                          {"1 0 0 0 0 0 0 0", ":2: the quaternion"},
                                          {"1 2e7 0 0 0 0 0 1", ":2: the position is beyond"}}) {
    const std::string path = scratch.write("bad.tum", "0 0 0 0 0 0 0 1\n" + second_line);
    EXPECT_THAT(refusal_of([&] { read_poses(path); }), HasSubstr("bad.tum" + cause));
  }
}

TEST(PoseFiles, NeverSkipADamagedFirstRow) {
  const Scratch scratch;
  for (const std::string time : {"#VALUE!", "about 1"}) {
    const std::string path = scratch.write("bad.csv", time + ",0,0,0,0,0,0,1\n2,0,0,0,0,0,0,1\n");
    EXPECT_THAT(refusal_of([&] { read_poses(path); }), HasSubstr("bad.csv:1: "));
  }
}

TEST(CloudFiles, KeepFinitePointsAndTheViewpoint) {
  const Scratch scratch;
  const Cloud cloud =
      read_cloud(scratch.write("a.PCD", pcd_header("2", "ascii") + "1 2 3\nnan nan nan\n"));
  ASSERT_EQ(cloud.points.size(), 1U);
  EXPECT_EQ(cloud.scan().hits[0], Point(1, 2, 2));
  EXPECT_EQ(read_cloud(scratch.write("b.xyz", "id,z,y,x\n0,3,2,1\n")).points, cloud.points);

  const std::vector<Vector3> far{{600000.123, 5300000.456, 7}};
  write_points(scratch.path("c.ply"), far);
  EXPECT_EQ(read_cloud(scratch.path("c.ply")).points, far);
}

TEST(CloudFiles, ReadPcdInAnyLayout) {
  const Scratch scratch;
  const std::string header =
      "FIELDS a z x y\nSIZE 1 2 1 1\nTYPE U I U I\nCOUNT 2 1 1 1\nPOINTS 2\nDATA ";
  const std::string sizes("\x0d\0\0\0\x0c\0\0\0", 8);
  for (const std::string& body :
       {std::string("ascii\r\n9 9 258 1 -2\r\n\r\n9\t9  259 4 5"),
        std::string("binary\naa\x02\x01\x01\xfezz\x03\x01\x04\x05"),
        "binary_compressed\n" + sizes + "\x0bzzzz\x02\x01\x03\x01\x01\x04\xfe\x05"})
    EXPECT_EQ(read_cloud(scratch.write("a.pcd", header + body)).points,
              (std::vector{Vector3(1, -2, 258), Vector3(4, 5, 259)}));
}

TEST(CloudFiles, ReadPlyInAnyLayout) {
  const Scratch scratch;
  const std::string layout =
      " 1.0\nelement note 1\nproperty list uchar short a\nelement vertex 1\nproperty uchar "
      "green\nproperty short z\nproperty char y\nproperty uchar x\nend_header\n";
  for (const std::string& bytes :
       {"ply\r\nformat ascii" + layout + "1 7\r\n9 258 -2 1\r\n",
        "ply\nformat binary_big_endian" + layout + "\x01\x07\x07\x09\x01\x02\xfe\x01"})
    EXPECT_EQ(read_cloud(scratch.write("a.ply", bytes)).points, std::vector{Vector3(1, -2, 258)});
}

TEST(CloudFiles, RefuseTruncationAndLyingHeaders) {
  const Scratch scratch;
  const std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
      "z\nend_header\n";
  for (const auto& [name, bytes, cause] : std::vector<std::array<std::string, 3>>{
           {"a.pcd", pcd_header("2", "binary") + std::string(23, 'x'), "truncated"},
           {"b.pcd", pcd_header("3", "ascii") + "1.000 2.000 3.000\n1.000 2.000 3.000\n",
            "truncated"},
           {"c.pcd", pcd_header("4000000000", "binary"), "limit of 50 million"},
           {"d.pcd", pcd_header("9", "binary_compressed") + "\xff\xff\xff", "truncated"},
           {"e.pcd", "VERSION 0.7\nFIELDS x", "no DATA line"},
           {"f.ply", ply + "1.000 2.000 3.000\n1.000 2.000 3.000\n", "truncated"},
           {"g.ply", "", "empty"},
           {"h.pcd", "SIZE 4\nFIELDS x\nDATA ascii\n", "out of order"}}) {
    const std::string path = scratch.write(name, bytes);
    EXPECT_THAT(refusal_of([&] { read_cloud(path); }),
                testing::AllOf(HasSubstr(name), HasSubstr(cause)));
  }
}

Octree scanned_map(const Vector3& place) {
  Random random(1, Stream::test);
  Octree map(0.25);
  map.fill(map.voxel_at(place), 24, -8);
  map.insert({random_points(random, 300, 8), {}}, level_pose(place, 0));
  return map;
}

TEST(OctomapFiles, OctomapReadsWhatWeWriteAndSoDoWe) {
  const Scratch scratch;
  const Octree map = scanned_map({-1, 2, 3});
  EXPECT_TRUE(write_octomap(scratch.path("m.bt"), map).isZero());
  write_octomap(scratch.path("m.ot"), map);
  const octomap::OcTree theirs(scratch.path("m.bt"));
  const Octree full = read_octomap(scratch.path("m.ot"));
  map.for_each_cube([&](const Voxel& corner, int, Evidence value) {
    const Vector3 centre = map.centre_of(corner);
    const auto* node = theirs.search(centre.x(), centre.y(), centre.z());
    ASSERT_NE(node, nullptr);
    ASSERT_EQ(theirs.isNodeOccupied(node), value > 0);
    ASSERT_EQ(full.evidence(corner), value);
  });
  EXPECT_EQ(read_octomap(scratch.path("m.bt")).statistics().free_voxels,
            map.statistics().free_voxels);
}

TEST(OctomapFiles, AMapBeyondOctomapsReachIsMovedAndAnEmptyOneStaysEmpty) {
  const Scratch scratch;
  const Vector3 place(6e5, 5.3e6, 0);
  const Vector3 origin = write_octomap(scratch.path("m.bt"), scanned_map(place));
  const Octree read = read_octomap(scratch.path("m.bt"));
  EXPECT_LT(read.evidence(read.voxel_at(place - origin)), 0);
  write_octomap(scratch.path("e.bt"), Octree(1));
  EXPECT_EQ(read_octomap(scratch.path("e.bt")).statistics().observed_voxels(), 0U);
}

TEST(OctomapFiles, RefuseTruncationAndEndlessTrees) {
  const Scratch scratch;
  for (const std::string name : {"m.bt", "m.ot"}) {
    write_octomap(scratch.path(name), scanned_map(Vector3::Zero()));
    const std::string bytes = read_bytes(scratch.path(name));
    scratch.write(name, bytes.substr(0, bytes.size() - 3));
    EXPECT_THAT(refusal_of([&] { read_octomap(scratch.path(name)); }), HasSubstr("truncated"));
    scratch.write(name, bytes.substr(0, bytes.find("\ndata\n") + 6) + std::string(999, '\xff'));
    EXPECT_THAT(refusal_of([&] { read_octomap(scratch.path(name)); }), HasSubstr("too deep"));
  }
}

TEST(OctomapFiles, RefuseANodeOfEndlessVolume) {
  const Scratch scratch;
  const std::string path = scratch.write(
      "a.bt", "# Octomap OcTree binary file\nid OcTree\nsize 3\nres 0.1\ndata\n\x01\x01");
  EXPECT_THAT(refusal_of([&] { read_octomap(path); }), HasSubstr("10 billion"));
}

TEST(MeshFiles, ReadTrianglesAndRefuseATruncatedStl) {
  const Scratch scratch;
  const Mesh mesh = read_mesh(scratch.write_obj("room.obj", room_mesh()));
  EXPECT_EQ(mesh.triangles.size(), 36U);
  EXPECT_TRUE(mesh.bounds().isApprox(room_mesh().bounds()));
  const std::string binary =
      scratch.write("a.stl", std::string(80, '\0') + std::string("\x09\0\0\0", 4));
  EXPECT_THAT(refusal_of([&] { read_mesh(binary); }), HasSubstr("truncated"));
  const std::string text = scratch.write("b.stl", "solid a\nfacet normal 0 0 1\nouter loop\n");
  EXPECT_THAT(refusal_of([&] { read_mesh(text); }), HasSubstr("truncated"));
}

TEST(ScanFolders, AreInNaturalOrderAndNeedAPoseForEachScan) {
  const Scratch scratch;
  const std::array<std::string, 4> names{"s2", "s2.25", "s2.5", "s10"};
  for (size_t i = 0; i < names.size(); ++i)
    scratch.write("log/scans/" + names[i] + ".xyz", "1 0 " + std::to_string(i));
  const auto log = open_log(scratch.path("log"));
  ASSERT_EQ(log->size(), names.size());
  for (size_t i = 0; i < names.size(); ++i) EXPECT_EQ(log->frame(i).scan.hits[0].z(), i);
  const std::string poses = scratch.write("poses.tum", "0 0 0 0 0 0 0 1\n");
  EXPECT_THAT(refusal_of([&] { open_log(scratch.path("log"), {poses}); }),
              testing::AllOf(HasSubstr("1 poses"), HasSubstr("4 scans")));
}

}  // namespace
}  // namespace cenote
