#include "cenote/drivers/commands/commands.hpp"

#include "cenote/drivers/settings/settings.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Settings, TakeThePlainNamesOfOlderKeys) {
  Request request;
  request.assignments = {assignment_of("filter.match_points=321"),
                         assignment_of("slam.verify_with_particles=true")};
  const SlamConfig slam = settings_from(request).slam;
  EXPECT_EQ(slam.filter.lead_points, 321);
  EXPECT_TRUE(slam.throwaway_test);
}

TEST(Commands, RunAsFunctionsAndDrawNothingWithoutAReporter) {
  const Scratch scratch;
  Request request;
  request.out = scratch.path("run");
  request.assignments = {assignment_of("replay.log=" CENOTE_TEST_DATA "/room.clf"),
                         assignment_of("replay.last=4"), assignment_of("filter.particles=2")};
  EXPECT_EQ(number_of(replay(request), "scans"), 5);
  EXPECT_TRUE(exists(FilePath(scratch.path("run/map.bt"))));
  EXPECT_FALSE(exists(FilePath(scratch.path("run/map.png"))));

  Request query;
  query.inputs = {request.out};
  EXPECT_EQ(number_of(describe_input(query), "scans"), 5);
}

}  // namespace
}  // namespace cenote
