// What the filter learns of the odometry, and how much error it expects to last.

#include "cenote/filter/internal/odometry/odometry_calibration.hpp"
#include "cenote/filter/internal/particles/drift_model.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(OdometryCalibration, LearnsScalesAndHeadingBiasFromAPath) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Vector3 factors = random_point(random, 0.06);
    OdometryCalibration calibration;
    OdometryTerms terms;
    Vector6 unexplained;
    for (int keyframe = 0; keyframe < 200; ++keyframe) {
      const double travel = random.uniform(0.1, 0.4);
      const double turn = random.uniform(-0.3, 0.3);
      terms.note_keyframe();
      terms.add({level_pose({travel, 0, 0}, turn), shift_and_turn(0.01, 0.01)});
      Vector6 error = Vector6::Zero();
      error[0] = factors[0] * travel;
      error[5] = factors[1] * travel + factors[2] * turn;
      unexplained = error - calibration.correction(terms);
      calibration.learn(terms, unexplained, Vector6::Zero(), calibration.variance(terms, 1));
    }
    RC_ASSERT(unexplained.norm() < 1e-3);
  });
}

// Metres that the robot may have slid after going that far along x, a metre for each keyframe.
double slid_after(int metres, double information_along_x) {
  const Step step{level_pose({1, 0, 0}, 0), shift_and_turn(0.02, 0.01), false, std::nullopt, 0.02};
  Matrix6 information = 1e6 * Matrix6::Identity();
  information(0, 0) = information_along_x;
  DriftModel drift;
  for (int i = 0; i < metres; ++i)
    drift.add({Pose::Identity(), step.sigma}, information, Vector3::UnitX(), step, {1, 1, 1});
  return drift.open_sigma();
}

TEST(DriftModel, AScaleErrorAddsUpAlongATunnelButNotInARoom) {
  EXPECT_LT(slid_after(20, 1e6), 0.001);
  EXPECT_NEAR(slid_after(20, 0), 0.02 * 20, 0.06);
  EXPECT_GT(slid_after(20, 0), 3 * slid_after(5, 0));
}

}  // namespace
}  // namespace cenote
