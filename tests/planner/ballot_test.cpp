// Votes in fused map samples, and risk maps.

#include "cenote/planner/internal/goals/view_choice.hpp"
#include "cenote/planner/internal/local/path_query.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

const Box kNearDoor(Vector3(2, -0.6, -0.6), Vector3(2.1, 0.6, 0.6));
const Box kFarDoor(Vector3(2, 2.6, -1), Vector3(2.1, 4.6, 1));

/// Free from -1.6 m to 4.8 m, with a wall at x = 2 that has both doors.
Octree two_doors() {
  Octree map(0.1);
  map.fill(Voxel::Constant(-16), 64, kSurelyFree);
  fill_box(map, {Vector3(2, -1.6, -1.6), Vector3(2.1, 4.8, 4.8)}, kSurelyOccupied);
  for (const Box& door : {kNearDoor, kFarDoor}) fill_box(map, door, kSurelyFree);
  return map;
}

class TwoDoors : public testing::Test {
 protected:
  TwoDoors() { navigator->observe(two_doors(), Pose::Identity()); }

  static std::vector<MapSample> ten_samples(size_t with_near_door_shut) {
    Octree shut = two_doors();
    fill_box(shut, kNearDoor, kSurelyOccupied);
    std::vector<MapSample> samples(10, {{{two_doors(), Pose::Identity()}}});
    for (size_t i = 0; i < with_near_door_shut; ++i) samples[i].pieces[0].map = shut;
    return samples;
  }
  Ballot ballot_of(const std::vector<MapSample>& samples, double sight = 0) const {
    const auto is_in_sight = [sight](const Vector3& point) { return point.norm() < sight; };
    return {*navigator, samples, 10, paths, 0.5, is_in_sight};
  }
  ViewChoice choice_in(const std::vector<MapSample>& samples) const {
    const ViewGain gain({}, 0.1);
    const View view = gain.gain_around(navigator->map(), paths[0].back()).best();
    const std::vector<ViewOption> options{{paths[0], view, 1}, {paths[1], view, 0}};
    return choose_view(options, ballot_of(samples), gain, Selection::robust);
  }

  std::unique_ptr<Navigator> navigator = make_navigator({}, 0.1, Pose::Identity(), {});
  std::vector<Path> paths{{{0, 0, 0}, {4, 0, 0}}, {{0, 0, 0}, {1, 3.6, 0}, {3, 3.6, 0}, {4, 0, 0}}};
};

TEST_F(TwoDoors, ADoorThatIsShutInOnlySomeSamplesChangesTheChoice) {
  EXPECT_EQ(choice_in({}).option, 0U);
  EXPECT_EQ(choice_in(ten_samples(0)).option, 0U);
  const ViewChoice wary = choice_in(ten_samples(4));
  EXPECT_EQ(wary.option, 1U);
  EXPECT_EQ(wary.votes, (std::vector{6, 10}));
}

TEST_F(TwoDoors, ThePathIsSafeUpToThatDoorAndThroughItOnceItIsInSight) {
  const std::vector<MapSample> samples = ten_samples(4);
  EXPECT_FALSE(ballot_of(samples).is_safe(paths[0]));
  EXPECT_NEAR(length_of(ballot_of(samples).safe_head(paths[0])), 1.7, 0.2);
  EXPECT_TRUE(ballot_of(samples, 3).is_safe(paths[0]));
}

TEST_F(TwoDoors, VotesInWindowsEqualThoseInFullyFusedSamples) {
  int passes = 0;
  int failures = 0;
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    std::vector<MapSample> samples = ten_samples(random.index(5));
    // A second segment sees the wall again, a little off, which doubles it and pinches the doors.
    for (MapSample& sample : samples)
      sample.pieces.push_back({two_doors(), random_pose(random, 0.5, 0.03)});
    const Ballot ballot = ballot_of(samples);
    for (size_t sample = 0; sample < samples.size(); sample += 3) {
      const Octree whole = samples[sample].fused();
      for (const Path& path : paths) {
        const bool fits = navigator->fits_in(whole, path);
        RC_ASSERT(static_cast<bool>(ballot.outcomes(path)[sample]) == fits);
        ++(fits ? passes : failures);
      }
    }
  });
  EXPECT_GT(std::min(passes, failures), 20);
}

// In two samples of twenty the wall lies 0.9 m to one side, which shuts the near door.
std::vector<Warp> doubtful_wall() {
  std::vector<Pose> moves(20, Pose::Identity());
  std::vector<Warp> warps{{{-1, 0, 0}, moves}};
  moves[0] = moves[1] = level_pose({0, -0.9, 0}, 0);
  warps.push_back({{2, 0, 0}, moves});
  return warps;
}

TEST(RiskMaps, AThresholdOfATenthTakesAnUncertainDoorAndATwentiethGoesRound) {
  PathQuery query{{-1, 0, 0}, {4, 0, 0}, std::nullopt};
  query.cell_risk = 0.1;
  EXPECT_LT(length_of(find_path(two_doors(), doubtful_wall(), {}, query).path), 5.2);
  query.cell_risk = 0.05;
  const PathAnswer round = find_path(two_doors(), doubtful_wall(), {}, query);
  EXPECT_GT(length_of(round.path), 8);
  EXPECT_EQ(round.cell_risk, 0.05);
  EXPECT_EQ(round.risk, 0);
}

TEST(RiskMaps, TheThresholdRisesUntilThereIsAPath) {
  Octree one_door = two_doors();
  fill_box(one_door, kFarDoor, kSurelyOccupied);
  PathQuery query{{-1, 0, 0}, {4, 0, 0}, std::nullopt};
  query.cell_risk = 0;
  const PathAnswer answer = find_path(one_door, doubtful_wall(), {}, query);
  EXPECT_FALSE(answer.path.empty());
  EXPECT_DOUBLE_EQ(answer.cell_risk, 0.1);
}

}  // namespace
}  // namespace cenote
