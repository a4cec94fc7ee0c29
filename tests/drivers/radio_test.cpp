#include "cenote/drivers/sim/radio.hpp"

#include <gtest/gtest.h>

namespace cenote {
namespace {

TEST(Radios, DelayAndLoseMessagesAndReachOnlySoFar) {
  Radio radio({.range = 10, .loss = 0.3, .delay = 0.5}, 1);
  const std::array positions{Vector3(0, 0, 0), Vector3(9, 0, 0), Vector3(11, 0, 0)};
  radio.broadcast(0, std::vector(1000, team::Packet{"hello"}), positions, 2);
  EXPECT_TRUE(radio.arrivals(2.4).empty());
  const std::vector<Radio::Delivery> heard = radio.arrivals(2.5);
  EXPECT_NEAR(static_cast<double>(heard.size()), 700, 50);
  EXPECT_EQ(std::ranges::count(heard, 1U, &Radio::Delivery::listener), std::ssize(heard));
}

}  // namespace
}  // namespace cenote
