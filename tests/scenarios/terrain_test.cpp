#include <sstream>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/sim/boulder_field.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

class InTheBoulderField : public testing::Test {
 protected:
  // In the world's frame, so that the file does not say where the sensor was.
  std::string cloud_from(const Pose& pose, uint64_t field = 0) {
    const RangeSensor lidar({.view = {360, 45, 20}, .columns = 720, .rows = 64});
    const Scan scan =
        lidar.scan(*make_mesh_world(make_boulder_field(field)), pose, {0, Stream::test});
    std::vector<Vector3> points;
    for (const Point& hit : scan.hits) points.push_back(moved * pose * hit.cast<double>());
    const FilePath path = scratch.path(std::to_string(++clouds) + ".ply");
    write_points(path, points);
    return path;
  }
  static CommandResult match(std::vector<std::string> more) {
    more.insert(more.begin(), {"match", "--json", "--resolution=0.1"});
    return cenote_command(more);
  }
  static Pose pose_in(const CommandResult& result) {
    std::string text = result.out.substr(result.out.find('[', result.out.find("target_from")));
    std::ranges::replace_if(
        text, [](char each) { return each == '[' || each == ']' || each == ','; }, ' ');
    std::istringstream numbers(text);
    Pose pose;
    for (double& number : pose.matrix().reshaped<Eigen::RowMajor>()) numbers >> number;
    return pose;
  }

  Scratch scratch;
  int clouds = 0;
  Pose moved = Pose::Identity();
  std::string target = cloud_from(level_pose({0, 0, 1.5}, 0));
};

TEST_F(InTheBoulderField, EveryDetectorAndTheObjectsNeedNoGuess) {
  moved = level_pose({9, -6, 1}, 2.5);
  const std::string source = cloud_from(level_pose({1.5, 1, 1.8}, 1));
  for (const std::string method : {"narf", "iss", "harris", "kpq", "kpq-multiscale", "objects"}) {
    const CommandResult found =
        method == "objects" ? match({source, target, "--method=objects"})
                            : match({source, target, "--method=keypoints", "--detector", method});
    EXPECT_THAT(found.out, HasSubstr("\"accepted\": true")) << method;
    EXPECT_LT(difference(pose_in(found) * moved, Pose::Identity()).norm(), 0.05) << method;
  }
}

TEST_F(InTheBoulderField, AnotherFieldOrAFewPointsGetARefusalAndNoTransform) {
  for (const std::string& source :
       {cloud_from(level_pose({0, 0, 1.5}, 0), 1), scratch.write("few.xyz", "1 2 3\n4 5 7\n")}) {
    for (const std::string method : {"keypoints", "objects"}) {
      const CommandResult found = match({source, target, "--method", method});
      EXPECT_THAT(found.out, HasSubstr("\"accepted\": false")) << method << found.errors;
      EXPECT_TRUE(pose_in(found).isApprox(Pose::Identity()));
    }
  }
  EXPECT_THAT(match({target, target, "--method=objects", "--guess=0,0,0,0"}).errors,
              HasSubstr("do not apply"));
}

TEST_F(InTheBoulderField, BothMethodsJoinTheMapsOfTwoRovers) {
  for (const std::string recognizer : {"keypoints", "objects"}) {
    const CommandResult run = cenote_command(
        {"explore", "boulders", "--robot=rover", "--robots=2", "--time-limit=10", "--particles=2",
         "--set=planner.return_home=false", "--set=sensor.rate=2", "--set=sensor.columns=512",
         "--set=sensor.vertical_degrees=45", "--set=sensor.range=15",
         "--set=explore.known_starts=false", "--set=team.recognizer=" + recognizer, "--out",
         scratch.path(recognizer), "--json"});
    EXPECT_EQ(run.number("islands"), 1) << recognizer;
    EXPECT_LT(run.number("joint_error_m"), 0.1) << recognizer;
  }
}

}  // namespace
}  // namespace cenote
