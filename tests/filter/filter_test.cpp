#include <numeric>

#include "cenote/filter/internal/particles/matching_model.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

TEST(Resampling, DrawsEachIndexWithinOneOfItsShare) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    std::vector<double> log_weights(1 + random.index(40));
    for (double& each : log_weights) each = 3 * random.normal() - 1e4;
    const std::vector<double> weights = normalised_weights(log_weights);
    const std::vector<size_t> drawn = systematic_draw(weights, 50, random.uniform());
    RC_ASSERT(std::abs(std::accumulate(weights.begin(), weights.end(), 0.0) - 1) < 1e-12);
    for (size_t i = 0; i < weights.size(); ++i) {
      RC_ASSERT(std::abs(static_cast<double>(std::ranges::count(drawn, i)) - 50 * weights[i]) < 1);
    }
  });
}

TEST(Resampling, EffectiveCountRunsFromOneToAll) {
  EXPECT_DOUBLE_EQ(effective_count(std::vector(4, 0.25)), 4);
  EXPECT_DOUBLE_EQ(effective_count(std::vector{1.0, 0.0, 0.0}), 1);
}

MappingFilter filter_after(const Drive& drive, Motion motion) {
  MappingFilter filter({.particles = 6, .lead_points = 800}, 1);
  const MotionModel model({}, motion, 0.1);
  filter.restart({{Octree(0.1)}}, drive.truth.front().pose);
  FrontEnd front_end({0.1, 20});
  for (size_t i = 0; i < drive.frames.size(); ++i) {
    const PreparedFrame prepared = front_end.prepare(drive.frames[i], i, Pose::Identity());
    const Step step = model.measured(prepared.motion.odometry_step.value_or(Pose::Identity()));
    MatchingModel scan_model(prepared.observation,
                             initial_match(filter, step, *prepared.observation));
    filter.update(scan_model);
  }
  return filter;
}

TEST(Filter, CorrectsJustTheCoordinatesOfItsMotion) {
  const Drive drive = drive_through_room(12);
  const Pose odometry = drive.frames.back().odometry_from_body.value();
  ASSERT_GT(difference(odometry, drive.truth.back().pose).norm(), 0.1);
  for (const Motion motion : {Motion::planar, Motion::gravity, Motion::free}) {
    const Pose estimate = filter_after(drive, motion).mean_path().back();
    const Vector6 fixed = Vector6::Ones() - mask_of(motion);
    EXPECT_LT(difference(estimate, drive.truth.back().pose).cwiseProduct(mask_of(motion)).norm(),
              0.02);
    EXPECT_LT(difference(estimate, odometry).cwiseProduct(fixed).norm(), 1e-9);
  }
}

TEST(Filter, TopologiesCoexistUntilEvidenceTellsThemApart) {
  MappingFilter filter({.particles = 8}, 1);
  filter.restart({{Octree(0.1), 1}, {Octree(0.1), 3}}, Pose::Identity());
  EXPECT_EQ(std::ranges::count(filter.particles(), 0U, &Particle::topology), 2);
  filter.reward(0, 20);
  const auto nothing = std::make_shared<Observation>();
  MatchingModel scan_model(nothing, initial_match(filter, {}, *nothing));
  filter.update(scan_model);
  EXPECT_EQ(std::ranges::count(filter.particles(), 0U, &Particle::topology), 8);
}

TEST(MotionModels, LearnTheOdometrysBiasOnlyWhereScansShowIt) {
  const Pose reported = level_pose({0.51, 0, 0}, 0.002);
  const Pose truth = level_pose({0.5, 0, 0}, 0);
  MotionModel seeing({}, Motion::gravity, 0.1);
  MotionModel blind = seeing;
  for (int i = 0; i < 300; ++i) {
    seeing.learn(seeing.measured(reported), truth, Matrix6::Zero());
    const Step step = blind.measured(reported);
    blind.learn(step, truth, step.sigma.cwiseAbs2().asDiagonal());
  }
  EXPECT_LT(difference(seeing.measured(reported).motion, truth).norm(), 5e-4);
  EXPECT_TRUE(blind.measured(reported).motion.isApprox(reported));
}

TEST(MotionModels, CorrectTheHeadingOfATiltingBodyAboutTheVertical) {
  MotionModel model({}, Motion::gravity, 0.1);
  const Pose level = level_pose({0.5, 0, 0}, 0.002);
  for (int i = 0; i < 300; ++i)
    model.learn(model.measured(level), level_pose({0.5, 0, 0}, 0), Matrix6::Zero());

  const Pose pitching = Eigen::Translation3d(0.5, 0, 0) * Eigen::AngleAxisd(0.2, Vector3::UnitY());
  const Vector3 up = pitching.linear().transpose() * Vector3::UnitZ();
  const Pose corrected = model.measured(pitching, up).motion;
  const double when_level = yaw_of(model.measured(level_pose({0.5, 0, 0}, 0)).motion);
  EXPECT_LT(when_level, -0.001);
  EXPECT_NEAR(yaw_of(corrected), when_level, 1e-9);
  EXPECT_LT((corrected.linear() * up - Vector3::UnitZ()).norm(), 1e-9);
}

TEST(MotionModels, FollowAGyrosBiasAsItWanders) {
  MotionModel model({}, Motion::gravity, 0.1);
  const Pose truth = level_pose({0.2, 0, 0}, 0);
  for (const double drift : {0.0005, -0.0005}) {
    const Pose reported = level_pose(truth.translation(), drift);
    for (int i = 0; i < 400; ++i) {
      model.compare_with_gyro(reported, reported, Vector3::UnitZ());
      model.learn(model.measured(reported), truth, Matrix6::Zero());
    }
    EXPECT_NEAR(yaw_of(model.measured(reported).motion), 0, 5e-5);
  }
}

TEST(MotionModels, TrustTurnsOnlyAsFarAsAGyroBearsThemOut) {
  const Pose reported = level_pose({0.2, 0, 0}, 0.1);
  const auto sigma_after = [&](double gyro_turn) {
    MotionModel model({}, Motion::gravity, 0.1);
    for (int i = 0; i < 50; ++i)
      model.compare_with_gyro(reported, level_pose(Vector3::Zero(), gyro_turn), Vector3::UnitZ());
    return model.measured(reported).sigma[5];
  };
  const double configured = MotionModel({}, Motion::gravity, 0.1).measured(reported).sigma[5];
  EXPECT_NEAR(sigma_after(0.1), configured / 5, 1e-9);
  EXPECT_NEAR(sigma_after(0.102), 0.004, 2e-4);
  EXPECT_EQ(sigma_after(0.05), configured);
}

TEST(MotionModels, DoNotTakeWhiteNoiseForAScaleError) {
  const Pose truth = level_pose({0.2, 0, 0}, 0);
  MotionModel model({.translation_noise = 0.12}, Motion::gravity, 0.1);
  Random random(0, Stream::test);
  for (int i = 0; i < 2000; ++i)
    model.learn(model.measured(level_pose(truth.translation() + random_point(random, 0.045), 0)),
                truth, Matrix6::Zero());
  EXPECT_NEAR(model.measured(truth).motion.translation().x(), 0.2, 0.002);
}

TEST(MotionModels, BelieveOdometryThatIsSaidToBeExactOverAFewMatches) {
  const Pose truth = level_pose({0.4, 0, 0}, 0);
  MotionModel model({.translation_noise = 0.004}, Motion::gravity, 0.1);
  for (int i = 0; i < 2; ++i)
    model.learn(model.measured(truth), level_pose({0.39, 0, 0}, 0), Matrix6::Zero());
  EXPECT_NEAR(model.measured(truth).motion.translation().x(), 0.4, 0.001);
}

TEST(MotionModels, DoNotLetACamerasStrayMatchesLoosenTheOdometry) {
  const Pose truth = level_pose({0.2, 0, 0}, 0);
  const auto loosening = [&](bool is_narrow) {
    MotionModel model({}, Motion::gravity, 0.1);
    const double configured = model.measured(truth).sigma[0];
    for (int i = 0; i < 200; ++i)
      model.learn(model.measured(truth), level_pose({0.2, 0.3, 0}, 0), Matrix6::Zero(), is_narrow);
    return model.measured(truth).sigma[0] / configured;
  };
  EXPECT_NEAR(loosening(true), 2, 1e-9);
  EXPECT_GT(loosening(false), 10);
}

TEST(Filter, EachParticleHasItsOwnMapWithFreeSpaceOnDemand) {
  const Drive drive = drive_through_room(6);
  MappingFilter filter = filter_after(drive, Motion::gravity);
  filter.restore_count();
  Submap& one = filter.particles().front().submap;
  const Submap& other = filter.particles().back().submap;
  EXPECT_LT(one.keyframes().size(), drive.frames.size());
  EXPECT_EQ(one.surfaces().statistics().free_voxels, 0U);
  EXPECT_GT(one.evidence(5).statistics().free_voxels, 10000U);
  EXPECT_EQ(other.surfaces().statistics().free_voxels, 0U);
}

}  // namespace
}  // namespace cenote
