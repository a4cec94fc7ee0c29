#include "cenote/planner/internal/local/yaw_sweep.hpp"

#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

// A flight along x through a seen corridor with walls, which opens into the unseen 5 m ahead.
class YawSweep : public testing::Test {
 protected:
  YawSweep() {
    fill_box(map, {Vector3(-3, -1.1, -1), Vector3(5, 1.1, 1)}, kSurelyOccupied);
    fill_box(map, {Vector3(-2.9, -1, -1), Vector3(5, 1, 1)}, kSurelyFree);
    for (int step = 1; step <= 6; ++step) problem.places.emplace_back(0.8 * step, 0, 0);
  }
  void open_door(double side) {
    fill_box(map, {Vector3(1, side - 0.15, -1), Vector3(2.2, side + 0.15, 1)}, kSurelyFree);
  }
  std::optional<double> yaw() const {
    const ExplorerConfig config{.vehicle = {},
                                .view = {80, 60, 4},
                                .bounds = Box(Vector3(-9, -9, -0.8), Vector3(9, 9, 0.8))};
    return best_sweep(problem, ViewGain(config, 0.1), map);
  }

  Octree map{0.1};
  SweepProblem problem{{}, 0.4, 0, 1.57, radians(80)};
};

TEST_F(YawSweep, LooksIntoADoorThatItIsAboutToPass) {
  EXPECT_NEAR(yaw().value(), 0, 0.2);
  open_door(-1);
  EXPECT_LT(yaw().value(), -0.5);
}

TEST_F(YawSweep, OfTwoDoorsTakesTheOneThatSuitsItsDeadline) {
  open_door(1);
  open_door(-1);
  for (const double side : {-1.0, 1.0}) {
    problem.deadlines = {{side, 0.8, true}};
    EXPECT_GT(side * yaw().value(), 0.3);
  }
}

TEST_F(YawSweep, HasNoWishWhereAllIsSeen) {
  fill_box(map, {Vector3(5, -1.1, -1), Vector3(5.1, 1.1, 1)}, kSurelyOccupied);
  EXPECT_FALSE(yaw());
}

}  // namespace
}  // namespace cenote
