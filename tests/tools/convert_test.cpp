#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/octree/internal/isosurface.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

// A slab of free space, 4 x 2 x 2 voxels, with an obstacle in its upper north-east corner.
class Convert : public testing::Test {
 protected:
  Convert() {
    Octree slab(0.5);
    for (const int x : {-2, 0}) slab.fill({x, 0, 0}, 2, kSurelyFree);
    slab.fill({1, 1, 1}, 1, kSurelyOccupied);
    write_octomap(map, slab);
  }
  CommandResult convert(const std::string& out, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"convert", map, scratch.path(out), "--json"});
    return cenote_command(more);
  }

  Scratch scratch;
  std::string map = scratch.path("slab.ot");
};

TEST_F(Convert, WritesMapsPointsAndMeshesThatReadBack) {
  convert("a.bt");
  EXPECT_EQ(read_octomap(scratch.path("a.bt")).statistics().free_voxels, 15U);
  for (const char* name : {"a.pcd", "a.PLY", "a.xyz"}) {
    convert(name);
    EXPECT_EQ(read_cloud(scratch.path(name)).points, std::vector{Vector3(0.75, 0.75, 0.75)})
        << name;
  }
  for (const char* name : {"b.ply", "b.obj", "b.stl"}) {
    const double triangles = convert(name, {"--mesh"}).number("triangles");
    EXPECT_EQ(read_mesh(scratch.path(name)).triangles.size(), triangles) << name;
  }
  EXPECT_THAT(convert("a.bt").errors, HasSubstr("--force"));
  EXPECT_THAT(convert("a.docx").errors, HasSubstr("expected .bt"));
}

TEST_F(Convert, WritesARosMapOfOneBandWithNorthUp) {
  convert("low: \"a\".yaml", {"--band=0,0.4"});
  EXPECT_EQ(read_bytes(scratch.path("low: \"a\".pgm")), "P5\n4 2\n255\n" + std::string(8, '\xfe'));
  EXPECT_THAT(read_text(scratch.path("low: \"a\".yaml")),
              testing::AllOf(HasSubstr(R"(image: "low: \"a\".pgm")"),
                             HasSubstr("origin: [-1.000000, 0.000000")));
  convert("all.pgm", {"--band=0,1"});
  EXPECT_EQ(read_bytes(scratch.path("all.pgm")).substr(11),
            std::string("\xfe\xfe\xfe\0\xfe\xfe\xfe\xfe", 8));
  EXPECT_THAT(convert("none.pgm", {"--band=5,6"}).errors, HasSubstr("nothing from 5 to 6 m"));
}

TEST(Isosurface, IsClosedAndFacesFreeSpace) {
  check_property([](uint64_t seed) {
    Random random(seed, Stream::test);
    Octree map(1);
    map.fill(Voxel::Constant(-1), 6, kSurelyFree);
    for_each_in({Voxel::Zero(), Voxel::Constant(3)}, [&](const Voxel& voxel) {
      if (voxel.isZero() || random.index(2) == 0) map.fill(voxel, 1, kSurelyOccupied);
    });
    const Isosurface mesh = isosurface_of(map);
    std::map<std::pair<uint32_t, uint32_t>, int> unmatched;
    double volume = 0;
    for (const auto& [a, b, c] : mesh.triangles) {
      volume += mesh.vertices[a].dot(mesh.vertices[b].cross(mesh.vertices[c])) / 6;
      for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)})
        unmatched[std::minmax(from, to)] += from < to ? 1 : -1;
    }
    for (const auto& [edge, count] : unmatched) RC_ASSERT(count == 0);
    const auto voxels = static_cast<double>(map.statistics().occupied_voxels);
    RC_ASSERT(volume > voxels / 6 && volume < 1.1 * voxels);
  });
}

}  // namespace
}  // namespace cenote
