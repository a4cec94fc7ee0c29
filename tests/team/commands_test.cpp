#include "cenote/octree/internal/changes.hpp"
#include "cenote/team/internal/coordination/base_tags.hpp"
#include "cenote/team/internal/coordination/change_sharing.hpp"
#include "cenote/team/internal/coordination/command_receiver.hpp"
#include "cenote/team/internal/coordination/order_sender.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote::team {
namespace {

class TeamCommands : public testing::Test {
 protected:
  // The last line of the log, which is empty if nothing was said.
  std::string deliver(CommandReceiver& to, const Signed& message) {
    to.take(message, [&](const Order&) { ++obeyed; });
    const auto log = to.take_log();
    return log.empty() ? "" : log.back().text;
  }

  TeamKey key{"a secret that is long enough", "key"};
  CommandReceiver robot{7, "scout", key};
  Signer station{1, key};
  Order order{"scout", 1, "goal 1,2,3"};
  int obeyed = 0;
};

TEST_F(TeamCommands, AreObeyedOnceAndRefusedWhenReplayedEvenAfterARestart) {
  const Signed message = station.signed_for({7}, order);
  EXPECT_EQ(deliver(robot, message), "done: goal 1.000,2.000,3.000");
  EXPECT_EQ(deliver(robot, station.signed_for({7}, order)), "");
  EXPECT_THAT(deliver(robot, message), HasSubstr("replayed"));
  CommandReceiver restarted(8, "scout", key);
  EXPECT_THAT(deliver(restarted, message), HasSubstr("replayed"));
  EXPECT_EQ(obeyed, 1);
}

TEST_F(TeamCommands, NeedTheKeyAndTheOption) {
  Signer stranger(2, TeamKey("another secret that is long", "key"));
  EXPECT_THAT(deliver(robot, stranger.signed_for({7}, order)), HasSubstr("key"));
  EXPECT_THAT(robot.status().refusal, HasSubstr("key"));
  CommandReceiver closed(7, "scout", std::nullopt);
  EXPECT_THAT(deliver(closed, station.signed_for({7}, order)), HasSubstr("--accept-commands"));
  const Signed message = station.signed_for({7}, order);
  for (size_t byte = 0; byte < message.instruction.size(); ++byte) {
    Signed altered = message;
    altered.instruction[byte] ^= 1;
    deliver(robot, altered);
  }
  EXPECT_EQ(obeyed, 0);
}

TEST_F(TeamCommands, AKeyIsTheSameHoweverItsFileEnds) {
  const TeamKey saved(
      "\xef\xbb\xbf"
      "a secret that is long enough\r\n",
      "key");
  EXPECT_EQ(saved.tag_of("x"), key.tag_of("x"));
  EXPECT_THAT(refusal_of([] { TeamKey("short", "team.key"); }), HasSubstr("team.key"));
}

TEST_F(TeamCommands, AllArriveInOrderThroughLoss) {
  OrderSender sender(1, key);
  for (int i = 0; i < 10; ++i) sender.add(7, order);
  Random random(0, Stream::test);
  std::vector<uint32_t> numbers;
  for (int now = 0; now < 200; ++now) {
    for (const Signed& message : sender.due(now)) {
      if (random.uniform() < 0.5)
        robot.take(message, [&](const Order& each) { numbers.push_back(each.number); });
    }
    if (random.uniform() < 0.5) sender.hear(7, robot.status());
  }
  EXPECT_THAT(numbers, testing::ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9, 10));
}

TEST(BaseTags, GiveTheBasesFrame) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose base_from_own = level_pose(random_point(random, 3), random.uniform(-kPi, kPi));
    const std::map<std::string, Vector3> places{{"a", {0, 0.5, 1}}, {"b", {0, -0.5, 1}}};
    BaseTags tags(places);
    std::optional<Pose> found;
    for (int scan = 0; !found; ++scan) {
      std::vector<Sighting> seen;
      for (const auto& [id, place] : places)
        seen.push_back({id, base_from_own.inverse() * place + random_point(random, 0.05)});
      found = tags.add(seen, 0.1 * scan);
    }
    RC_ASSERT(angle_of(found->inverse() * base_from_own) < radians(2));
    RC_ASSERT((found->translation() - base_from_own.translation()).norm() < 0.1);
  });
}

TEST(SharedChanges, AnOpenedDoorKeepsItsWidthAndItsFrameInAnyOtherFrame) {
  Octree shut(0.1);
  shut.fill(Voxel::Constant(-24), 48, kSurelyFree);
  fill_box(shut, {Vector3(0, -2.4, -2.4), Vector3(0.1, 2.4, 2.4)}, kSurelyOccupied);
  Octree open = shut;
  fill_box(open, {Vector3(0, -0.5, -1), Vector3(0.1, 0.5, 1)}, kSurelyFree);
  const std::vector<Change> changes =
      changes_to_share(shut, open, Octree(0.1), {}, Pose::Identity());
  ASSERT_EQ(changes.size(), 1U);
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose pose = level_pose(random_point(random, 9), random.uniform(-kPi, kPi));
    const Octree map = map_patch_of(changes[0], pose, 0.1).map;
    const auto is_clear_at = [&](double y, double radius) {
      return map.is_clear(pose * Vector3(-0.2, y, 0), pose * Vector3(0.3, y, 0), radius,
                          Unknown::passes);
    };
    RC_ASSERT(is_clear_at(0, 0.45) && !is_clear_at(0.7, 0.15));
    RC_ASSERT(map.evidence(map.voxel_at(pose * Vector3::Zero())) < 0);
  });

  Octree shifted(0.1);
  shifted.merge(shut, level_pose({0.1, 0, 0}, 0));
  EXPECT_TRUE(changes_between(shut, shifted).empty());
}

}  // namespace
}  // namespace cenote::team
