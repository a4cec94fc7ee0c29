#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Commands, TakeSettingsInAnyCodePageAndCase) {
  const Scratch scratch;
  const std::string toml =
      scratch.write("a.toml",
                    "# Gr\xf6\xdf"
                    "e's\r\n[REPLAY]\r\nLog\xc2\xa0= \"\\\"h\xf6hle #\xc3\xa9\"\r\n");
  EXPECT_THAT(cenote_command({"config", "--config", toml}).out,
              HasSubstr("log = \"\\\"h\xf6hle #\xc3\xa9\""));
}

TEST(Commands, BadInputExitsWithTwoAndNamesTheCause) {
  const Scratch scratch;
  const std::string world = scratch.write_obj("rooms.obj", two_rooms_mesh(1));
  const std::string out = "--out=" + scratch.path("out");
  const std::string toml = scratch.write("a.toml", "seed = 1\n[filter]\nparticels = 3\n");
  for (const auto& [cause, arguments] : std::map<std::string, std::vector<std::string>>{
           {"nowhere.bt: no such file", {"explore", "nowhere.bt", out}},
           {"inside a wall", {"explore", world, "--start=2,-1,0", out}},
           {"expected x,y,z", {"explore", world, "--start=-1,0", out}},
           {"inside --bounds", {"explore", world, "--start=0,0,0", "--bounds=1,1,1,2,2,2", out}},
           {"did you mean \"filter.particles\"", {"explore", "--set", "particles=3", out}},
           {"a.toml:3: unknown setting", {"config", "--config", toml}},
           {"expected key=value", {"config", "--set", "seed"}},
           {"outside the range", {"config", "--particles", "1000001"}},
           {"nan is outside", {"config", "--resolution", "nan"}},
           {"sonar or multibeam", {"explore", "--sensor", "radar", out}},
           {"needs a LOG", {"replay", out}},
           {"holds no scans", {"replay", scratch.path(""), out}},
           {"--frobnicate", {"info", world, "--frobnicate"}}}) {
    const CommandResult result = cenote_command(arguments);
    EXPECT_EQ(result.status, 2) << cause;
    EXPECT_THAT(result.errors, HasSubstr(cause));
    EXPECT_EQ(result.out, "");
  }
  EXPECT_FALSE(std::filesystem::exists(scratch.path("out")));
}

TEST(Commands, ConfigReadsBackWhatItPrints) {
  const Scratch scratch;
  const CommandResult first =
      cenote_command({"config", "--set", "sensor.range=7.25", "--set", "explore.sensor=depth",
                      "--set", "explore.world=a \"b\"\\\n#c", "--set", "explore.start=-1e-7,2,3",
                      "--seed", "18446744073709551615"});
  EXPECT_THAT(first.out, HasSubstr("range = 7.25\n"));
  EXPECT_THAT(first.out, HasSubstr("columns = 160\n"));
  EXPECT_EQ(cenote_command({"config", "--config", scratch.write("c.toml", first.out)}).out,
            first.out);
}

TEST(Commands, OptimizeSpreadsALoopsErrorAndSparesItsInput) {
  const Scratch scratch;
  const std::string graph = scratch.write("a.g2o",
                                          "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nEDGE_SE2 1 2 1 0 0 1 0 "
                                          "0 1 0 1\nEDGE_SE2 0 2 2.3 0 0 1 0 0 1 0 1\n");
  const CommandResult result =
      cenote_command({"optimize", graph, "--out", scratch.path("b.g2o"), "--json"});
  EXPECT_NEAR(result.number("initial_chi2"), 0.09, 1e-9);
  EXPECT_NEAR(result.number("final_chi2"), 0.03, 1e-9);
  EXPECT_EQ(result.number("rejected"), 0);
  EXPECT_NEAR(cenote_command({"info", scratch.path("b.g2o"), "--json"}).number("chi2"), 0.03, 1e-9);
  EXPECT_EQ(cenote_command({"optimize", graph, "--out", graph}).status, 2);
}

TEST(Commands, EvalScoresRelations) {
  const Scratch scratch;
  const std::string poses = scratch.write("a.tum", "1 5 5 0 0 0 1 0\n2 4 5 0 0 0 1 0\n");
  const auto eval = [&](const std::string& relations) {
    return cenote_command({"eval", poses, "--json", "--relations", scratch.write("r", relations)});
  };
  const CommandResult result = eval("1 2 1 0.5 0 0 0 0.1\n");
  EXPECT_NEAR(result.number("translation_m"), 0.5, 1e-9);
  EXPECT_NEAR(result.number("rotation_deg"), 5.7296, 1e-3);
  EXPECT_THAT(eval("1 3 0 0 0 0 0 0\n").errors, HasSubstr("lacks the scans of 1"));
}

TEST(Commands, InfoAndEntropyDescribeAMap) {
  const Scratch scratch;
  Octree map(0.2);
  map.fill(Voxel::Zero(), 3, kSurelyFree);
  map.fill(Voxel::Zero(), 1, 17);
  const std::string path = scratch.path("m.ot");
  write_octomap(path, map);
  const CommandResult info = cenote_command({"info", path, "--json"});
  EXPECT_EQ(info.number("occupied_voxels"), 1);
  EXPECT_EQ(info.number("free_voxels"), 26);
  EXPECT_EQ(info.number("resolution"), 0.2);
  EXPECT_DOUBLE_EQ(cenote_command({"entropy", path, "--json"}).number("entropy_bits"),
                   map.statistics().entropy_bits);
  EXPECT_THAT(cenote_command({"entropy", path, path}).out,
              testing::ContainsRegex("observed_voxels +27 +27"));
}

}  // namespace
}  // namespace cenote
