#include "cenote/filter/internal/inertial/inertial_state.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/tests/support/carried_lidar.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

InertialState true_state(const Route& route, double time) {
  constexpr double kStep = 1e-4;  // s
  return {time, route(time),
          (route(time + kStep).translation() - route(time - kStep).translation()) / (2 * kStep),
          Vector3(0, 0, -9.81)};
}

TEST(ImuHistory, IntegratesToTheTruthForwardsAndBackwards) {
  const Route route = shaken_tour(3);
  std::vector<ImuSample> samples;
  for (int i = 400; i <= 600; ++i) samples.push_back(reading_along(route, i / 200.0));
  ImuHistory history;
  history.add(samples, 3);
  check_property([&] {
    const double from = *rc::gen::inRange(2000, 3000) / 1000.0;
    const double to = *rc::gen::inRange(2000, 3000) / 1000.0;
    RC_ASSERT(history.covers(from, to));
    InertialState state = true_state(route, from);
    state.integrate_to(to, history);
    RC_ASSERT(difference(state.map_from_body(), route(to)).norm() < 2e-3);
  });
  EXPECT_FALSE(history.covers(2.5, 3.5));
}

TEST(ImuHistory, TellsSaturationFromCoarseSteps) {
  const auto saturated_readings = [](double limit) {
    ImuHistory history;
    Random random(1, Stream::test);
    for (int i = 0; i < 4000; ++i) {
      ImuSample sample = reading_along(shaken_tour(3), i / 200.0);
      for (double& rate : sample.turn_rate)
        rate = std::min(0.001 * std::round(1000 * rate + 3 * random.normal()), limit);
      history.add({&sample, 1}, sample.time);
    }
    return history.faults().saturated_readings;
  };
  EXPECT_EQ(saturated_readings(35), 0U);
  EXPECT_GT(saturated_readings(3), 100U);
}

}  // namespace
}  // namespace cenote
