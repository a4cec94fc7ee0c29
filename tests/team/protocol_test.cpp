#include "cenote/team/internal/joining/matching.hpp"
#include "cenote/tests/support/scratch.hpp"
#include "cenote/tests/team/meeting.hpp"

namespace cenote::team {
namespace {

bool have_one_layout(const Member& one, const Member& other) {
  return std::ranges::equal(one.layout(), other.layout(), [](const auto& a, const auto& b) {
    return a.first == b.first && a.second.island == b.second.island &&
           difference(a.second.island_from_submap, b.second.island_from_submap).norm() < 1e-6;
  });
}

TEST(Teams, AgreeOnEverythingDespiteLoss) {
  check_property([](uint32_t seed) {
    Meeting team(3, seed);
    team.loss = 0.3;
    for (uint32_t round = 0; round < 3; ++round) {
      for (size_t i = 0; i < 3; ++i) team.drive(i, 1);
      team.match(1, 2, round, level_pose({0.1 * round, 1, 0}, 0));
      team.run(1);
    }
    team.run(40);
    RC_ASSERT(team.members[0].layout().size() == 9U);
    RC_ASSERT(team.placed(1, 0).island == team.placed(2, 0).island);
    RC_ASSERT(have_one_layout(team.members[0], team.members[1]));
    RC_ASSERT(have_one_layout(team.members[0], team.members[2]));
  });
}

TEST(Teams, CarryRecordsBetweenMembersThatNeverMeet) {
  Meeting team(3);
  team.drive(0, 4);
  team.hears = [](size_t from, size_t to) { return from + to == 1; };
  team.run(6);
  EXPECT_TRUE(team.members[2].layout().empty());
  team.hears = [](size_t from, size_t to) { return from + to == 3; };
  team.run(15);
  EXPECT_EQ(team.members[2].layout().size(), 4U);
  EXPECT_EQ(team.members[2].database().label_of(team.id_of(0, 3)), "m0/3");
}

TEST(Teams, FollowTheHighestRankWithinReach) {
  Meeting team(4);
  const auto leaders = [&] {
    std::string names;
    for (const Member& each : team.members)
      names += each.database().name_of(each.peer_table().leadership().leader);
    return names;
  };
  const auto in_a_chain = [](size_t from, size_t to) { return from + 1 == to || to + 1 == from; };
  team.hears = in_a_chain;
  team.run(15);
  EXPECT_EQ(leaders(), "m0m0m0m0");
  team.hears = [&](size_t from, size_t to) { return in_a_chain(from, to) && from + to != 3; };
  team.run(15);
  EXPECT_EQ(leaders(), "m0m0m2m2");
  team.hears = [](size_t from, size_t to) { return from > 0 && to > 0; };
  team.run(15);
  EXPECT_EQ(leaders(), "m0m1m1m1");
}

TEST(Teams, DropAndCountBadMessages) {
  Meeting team(1);
  Member& member = team.members[0];
  const MemberId stranger = member_id_from(7);
  const std::string sound = encoded({stranger, kTestBasis, Heartbeat()}).bytes;
  std::string damaged = sound;
  damaged[20] ^= 1;
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "not from this version"},
      {damaged, "checksum"},
      {sound + std::string(kLargestMessage, 'x'), "4 MiB"},
      {encoded({stranger, {0.2, Motion::planar}, Heartbeat()}).bytes, "0.2 m voxels"},
      {encoded({stranger, kTestBasis, RecordMessage{stranger, 0, "\x09junk"}}).bytes, "its kind"}};
  for (const auto& [bytes, cause] : cases) {
    member.receive(bytes, 0);
    EXPECT_THAT(member.traffic().complaint, HasSubstr(cause));
  }
  member.receive(sound, 0);
  EXPECT_EQ(member.traffic().dropped, cases.size());
  EXPECT_EQ(member.database().members.size(), 1U);
}

TEST(Teams, ARestartedMemberKeepsWhatItKnew) {
  Meeting team(2);
  team.drive(0, 2);
  team.drive(1, 3);
  team.run(6);
  Member again({member_id_from(7), "m1", -1}, kTestBasis, {}, {});
  read_from(bytes_of([&](Archive& out) { out(team.members[1]); }), "state",
            [&](Archive& in) { in(again); });
  EXPECT_TRUE(have_one_layout(again, team.members[0]));
  EXPECT_EQ(again.database().members.size(), 3U);
}

TEST(Teams, GiveEachPairToExactlyOneMember) {
  const Meeting team(3);
  std::array<int, 3> turns{};
  for (uint32_t number = 0; number < 90; ++number) {
    const SubmapPair pair{team.id_of(0, number), team.id_of(1, 2 * number)};
    for (size_t i = 0; i < 3; ++i) {
      const std::array others{team.id_of((i + 1) % 3, 0).author, team.id_of((i + 2) % 3, 0).author};
      turns[i] += is_turn_of(team.id_of(i, 0).author, pair, others) ? 1 : 0;
    }
  }
  EXPECT_EQ(turns[0] + turns[1] + turns[2], 90);
  EXPECT_GT(std::ranges::min(turns), 15);
}

}  // namespace
}  // namespace cenote::team
