// Single files that are written by other conventions than Cenote's own.

#include <assimp/scene.h>

#include <assimp/Exporter.hpp>
#include <assimp/Importer.hpp>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/checks/cloud_check.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/start.hpp"
#include "cenote/tests/support/room_tour.hpp"

namespace cenote {
namespace {

class Conventions : public testing::Test, protected RoomTour {
 protected:
  // The room, with y up or z up, as a file of one format.
  std::string exported(const std::string& format, bool has_y_up, float units = 1) const {
    Mesh mesh = room();
    for (Point& v : mesh.vertices) v = units * (has_y_up ? Point(v.x(), v.z(), -v.y()) : v);
    std::string path = scratch.write_obj("room.obj", mesh);
    if (format == "obj") return path;
    Assimp::Importer importer;
    // Assimp 5.2 cannot read the binary FBX that it writes.
    Assimp::Exporter().Export(importer.ReadFile(path, 0), format == "fbx" ? "fbxa" : format,
                              scratch.path("room." + format));
    return scratch.path("room." + format);
  }
};

TEST_F(Conventions, OfBinaryScansHaveThreeToFiveFloatsAPoint) {
  Points points = scan(0);
  points.resize(points.size() / 60 * 60);  // So that the file's size does not tell.
  for (const size_t floats : {3, 4, 5}) {
    std::string bytes;
    for (size_t i = 0; i < points.size(); ++i) {
      const std::array<float, 5> row{points[i].x(), points[i].y(), points[i].z(),
                                     static_cast<float>(i * 7 % 90), static_cast<float>(i % 32)};
      for (size_t column = 0; column < floats; ++column) put(bytes, row[column]);
    }
    EXPECT_EQ(read_cloud(scratch.write("a.bin", bytes)).scan().hits, points);
    EXPECT_THAT(refusal_of([&] { read_cloud(scratch.write("a.bin", bytes + "cut")); }),
                HasSubstr("input.bin_floats"));
  }
}

TEST_F(Conventions, OfPoseTablesAllGiveTheSamePose) {
  for (const char* text :
       {"1 2 3 0 0 0.707107 0.707107\n", "0 -1 0 1 1 0 0 2 0 0 1 3 0 0 0 1\n",
        "0 1 0 0 -1 0 0 0 0 0 1 0 1 2 3 1\n", "0 -1 0 1\n1 0 0 2\n0 0 1 3\n0 0 0 1\n",
        "0 -1 0 1\n1 0 0 2\n0 0 1 3\n", "time,x,y,z,yaw\ns,mm,cm,m,deg\n5,1000,200,3,90\n",
        "qw qx qy qz x y z\n0.707107 0 0 0.707107 1 2 3\n"}) {
    const Trajectory poses = read_poses(scratch.write("poses.txt", text)).poses;
    ASSERT_EQ(poses.size(), 1U) << text;
    EXPECT_TRUE(poses[0].pose.isApprox(level_pose({1, 2, 3}, kPi / 2), 1e-5)) << text;
  }
}

TEST_F(Conventions, OfSpreadsheetsAllGiveTheSamePoint) {
  for (const char* text : {"x;y;z\n1.200,5;(2,5);3\n", "x,y,z\n\"1,200.5\",2.5-,\uff13\n",
                           "```csv\nx,y,z\n-,-,-\n1200.5,-2.5,3\nTotal,-2.5,3\n```\n"})
    EXPECT_EQ(read_cloud(scratch.write("a.csv", text)).points,
              std::vector{Vector3(1200.5, -2.5, 3)})
        << text;
}

TEST_F(Conventions, OfAMergedCloudClearNoSpace) {
  Cloud one;
  Cloud merged;
  for (const Point& point : scan(0)) one.points.emplace_back(point.cast<double>());
  for (const double time : {0, 5, 10}) {
    for (const Point& point : moved(sensor(0).inverse() * sensor(time), scan(time)))
      merged.points.emplace_back(point.cast<double>());
  }
  EXPECT_TRUE(check_cloud(one, "one.pcd", {}).is_one_scan);
  EXPECT_FALSE(check_cloud(merged, "merged.pcd", {}).is_one_scan);
}

TEST_F(Conventions, OfWorldsEndUprightAndInMetres) {
  for (const auto& [format, has_y_up, units] : {std::tuple("obj", false, 1.0F),
                                                {"stl", false, 1000},
                                                {"obj", true, 1},
                                                {"obj", true, 1000},
                                                {"fbx", true, 1},
                                                {"fbx", true, 100},
                                                {"3ds", false, 1},
                                                {"3ds", true, 1}}) {
    const Box bounds = load_world(exported(format, has_y_up, units))->bounds();
    EXPECT_TRUE(bounds.isApprox(room().bounds(), 1e-4)) << format << has_y_up << units;
  }
  forget_diagnostics();
  load_world(exported("obj", false));
  EXPECT_THAT(json_of(diagnostics()), testing::Not(HasSubstr("input.")));
  const Box as_told = load_world(exported("obj", true), {.world_up = UpAxis::z})->bounds();
  EXPECT_NEAR(as_told.sizes().z(), 10, 1e-4);
}

TEST_F(Conventions, OfClosedFurnitureDoNotHoldTheStart) {
  const Box cabinet(Vector3(-1.4, -1.2, 0), Vector3(1.4, 1.2, 2.3));
  const auto world = make_mesh_world(mesh_of_boxes({room().bounds(), cabinet}));
  EXPECT_TRUE(is_in_closed_pocket(*world, cabinet.center()));
  EXPECT_FALSE(cabinet.contains(find_start(*world, world->bounds(), 0.2).value()));
}

}  // namespace
}  // namespace cenote
