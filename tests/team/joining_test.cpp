#include "cenote/team/internal/coordination/corrections.hpp"
#include "cenote/tests/support/scratch.hpp"
#include "cenote/tests/team/meeting.hpp"

namespace cenote::team {
namespace {

// Two robots that have driven side by side, and do not know it yet.
class Islands : public testing::Test {
 protected:
  Islands() {
    team.drive(0, 9);
    team.drive(1, 9);
    team.run(5);
  }
  void vote(uint32_t first, uint32_t count, double side,
            Match::Verdict verdict = Match::Verdict::fits) {
    for (uint32_t i = first; i < first + count; ++i)
      team.match(0, 1, i, level_pose({0, side, 0}, 0), verdict);
  }
  bool are_joined() {
    team.run(5);
    EXPECT_EQ(team.placed(1, 4, 0).island, team.placed(1, 4, 1).island);
    return team.placed(0, 4).island == team.placed(1, 4).island;
  }
  void say(const std::string& correction) {
    correct(team.members[1], correction);
    team.run(5);
  }
  Vector3 place_of(size_t member, uint32_t number) const {
    return team.placed(member, number, 1).island_from_submap.translation();
  }

  Meeting team{2};
};

TEST_F(Islands, JoinOnThreeVotesAndNotOnTwo) {
  vote(0, 2, 2);
  EXPECT_FALSE(are_joined());
  vote(2, 1, 2);
  EXPECT_TRUE(are_joined());
  EXPECT_LT((place_of(1, 8) - Vector3(80, 2, 0)).norm(), 0.01);
}

TEST_F(Islands, StayApartWhileTheyFitInTwoWays) {
  vote(0, 3, 2);
  vote(3, 3, 30);
  EXPECT_FALSE(are_joined());
}

TEST_F(Islands, WaitUntilATwinPlaceIsRefutedHoweverFewItsVotes) {
  for (const double side : {2, 30})
    team.match(0, 1, 0, level_pose({0, side, 0}, 0), Match::Verdict::fits, true);
  vote(1, 6, 2);
  EXPECT_FALSE(are_joined());
  vote(7, 1, 30, Match::Verdict::conflicts);
  EXPECT_TRUE(are_joined());
}

TEST_F(Islands, DoNotJoinOnSlightOverlapsWhileAWideOneDisagrees) {
  team.match(0, 1, 8, level_pose({0, 30, 0}, 0), Match::Verdict::fits, true);
  vote(0, 3, 2);
  EXPECT_FALSE(are_joined());
}

TEST_F(Islands, PartAgainWhenTheEvidenceTurns) {
  vote(0, 3, 2);
  ASSERT_TRUE(are_joined());
  vote(3, 4, 2, Match::Verdict::conflicts);
  EXPECT_FALSE(are_joined());
}

TEST_F(Islands, AnOperatorPartsThemAndTakesThatBack) {
  vote(0, 5, 2);
  ASSERT_TRUE(are_joined());
  say("separate m0 m1");
  EXPECT_FALSE(are_joined());
  say("undo 1");
  EXPECT_TRUE(are_joined());
}

TEST_F(Islands, ASurveyedPriorCarriesAWholeIsland) {
  vote(0, 3, 2);
  say("prior m0/0 500000,4000000,0,1.5707963 0.01");
  EXPECT_EQ(team.placed(1, 8).island, kWorld);
  EXPECT_LT((place_of(1, 8) - Vector3(499998, 4000080, 0)).norm(), 0.01);
}

TEST_F(Islands, AMoveBendsOnlyWhatIsNotAnchored) {
  say("anchor m0/4");
  say("move m0/8 0,0.5,0");
  EXPECT_NEAR(place_of(0, 8).y(), 0.5, 0.03);
  EXPECT_NEAR(place_of(0, 4).y(), 0, 0.03);
  EXPECT_NEAR(place_of(0, 6).y(), 0.25, 0.1);
}

TEST_F(Islands, ABadCorrectionNamesItsFault) {
  for (const auto& each :
       std::map<std::string, std::string>{{"", "must be one of"},
                                          {"anchor m2/1", "no submap has this name"},
                                          {"move m0/1 1,nan,0", "is not a number"},
                                          {"prior m0/1 0,0,0,0 -1", "a sigma must be"},
                                          {"delete m0/0", "has no map"},
                                          {"separate m0 m1", "not two robots that are joined"},
                                          {"undo 3", "no correction in force"}})
    EXPECT_THAT(refusal_of([&] { say(each.first); }), HasSubstr(each.second));
  EXPECT_TRUE(team.members[1].database().corrections.empty());
}

}  // namespace
}  // namespace cenote::team
