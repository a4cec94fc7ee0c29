#include "cenote/keypoints/internal/consistent_sets.hpp"

#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(ConsistentSets, FindATenthThatIsRightAndPassOverALargerMirrorImage) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose truth = random_pose(random, 20);
    std::vector<PointPair> pairs;
    for (int i = 0; i < 100; ++i) {
      const Vector3 point = random_point(random, 10);
      const Vector3 image = i < 10   ? truth * point
                            : i < 25 ? Vector3(-point)
                                     : random_point(random, 10);
      pairs.push_back({image, point});
    }
    const ConsistentSet best = consistent_sets(pairs, 0.05, false).at(0);
    RC_ASSERT(best.size == 10U);
    RC_ASSERT(difference(best.target_from_source, truth).norm() < 1e-6);
  });
}

}  // namespace
}  // namespace cenote
