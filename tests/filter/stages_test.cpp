#include "cenote/filter/internal/particles/keyframe_selector.hpp"
#include "cenote/filter/internal/particles/monte_carlo_filter.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

Pose along_x(double x) { return level_pose({x, 0, 0}, 0); }

ParticleFilter<BiasedParticle> row_of_particles(size_t count) {
  ParticleFilter<BiasedParticle> filter;
  for (size_t i = 0; i < count; ++i)
    filter.particles().push_back({along_x(static_cast<double>(i))});
  return filter;
}

TEST(ParticleFilter, ResamplingKeepsTheMeanAndLevelsTheWeights) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    auto filter = row_of_particles(20);
    const double truth = random.uniform(0, 19);
    filter.weigh([&](size_t i) { return -square(static_cast<double>(i) - truth) / 2; });
    RC_ASSERT(filter.needs_resampling());
    const double mean = filter.mean().translation().x();
    filter.resample(500, random.uniform());
    RC_ASSERT(filter.size() == 500U && !filter.needs_resampling());
    RC_ASSERT(std::abs(filter.mean().translation().x() - mean) < 0.05);
  });
}

TEST(ParticleFilter, SoftensEvidenceThatWouldLeaveTooFewAlive) {
  const auto sharp = [](size_t i) { return -5.0 * static_cast<double>(i); };
  auto plain = row_of_particles(50);
  auto tempered = plain;
  plain.weigh(sharp);
  tempered.weigh(sharp, 0.2);
  EXPECT_LT(effective_count(plain.weights()), 1.1);
  EXPECT_GE(effective_count(tempered.weights()), 10);
  EXPECT_EQ(tempered.heaviest().map_from_body.translation().x(), 0);
}

TEST(MonteCarloFilter, ClosesInOnTheOnlyPlaceThatFits) {
  MonteCarloFilter filter({}, Motion::planar, 0.1);
  filter.scatter(2000, [](Random& random) { return along_x(random.uniform(-20, 20)); },
                 {1, Stream::test});
  for (uint64_t scan = 0; scan < 10; ++scan) {
    filter.update(
        [&](size_t i) {
          return -square((filter.particles()[i].map_from_body.translation().x() - 7) / 0.2);
        },
        {2, Stream::test, scan});
  }
  EXPECT_NEAR(filter.sample_mean().translation().x(), 7, 0.1);
  EXPECT_LT(filter.spread().shift, 0.3);
  EXPECT_LT(filter.size(), 2000U);
}

TEST(KeyframeSelector, TakesAScanAfterEnoughTravelOrFromAnotherSensor) {
  KeyframeSelector keyframes({});
  const auto takes = [&](double x, const Pose& mount, size_t hits = 3000) {
    const Observation observation{0, mount, StoredScan({Points(hits, Point::UnitX()), {}})};
    const bool is_taken = keyframes.select(observation, along_x(x), Step(), 0.1);
    if (is_taken) keyframes.note_keyframe(along_x(x));
    return is_taken;
  };
  const Pose front = Pose::Identity();
  const Pose rear = level_pose(Vector3::Zero(), kPi);
  EXPECT_TRUE(takes(0, front));
  EXPECT_FALSE(takes(0.3, front));
  EXPECT_TRUE(takes(0.3, rear));
  EXPECT_FALSE(takes(0.4, rear));
  EXPECT_FALSE(takes(2, front, 0));
  EXPECT_TRUE(takes(2, front));
}

TEST(FrontEnd, MeasuresAStepOnlyBetweenTwoFramesWithOdometry) {
  FrontEnd front_end({0.1, 20});
  const auto step_to = [&](const std::optional<Pose>& odometry) {
    Frame frame;
    frame.odometry_from_body = odometry;
    return front_end.motion_of(frame).odometry_step;
  };
  EXPECT_FALSE(step_to(along_x(5)));
  EXPECT_NEAR(step_to(along_x(5.5)).value().translation().x(), 0.5, 1e-12);
  EXPECT_FALSE(step_to(std::nullopt));
  EXPECT_FALSE(step_to(along_x(7)));
  front_end.forget_motion();
  EXPECT_FALSE(step_to(along_x(8)));
}

}  // namespace
}  // namespace cenote
