#include "cenote/match/internal/object_matcher.hpp"

#include <gmock/gmock.h>

#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/match/internal/viewpoint.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

using testing::HasSubstr;

ObjectView scattered_rocks(size_t count, double reach, Random& random) {
  ObjectView view;
  for (size_t i = 0; i < count; ++i)
    view.objects.push_back({random_point(random, reach).head<2>(), random.uniform(0.5, 2)});
  return view;
}

TEST(ObjectGroups, AreFoundAmongStrangersAtAnyPose) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose truth = level_pose({random.uniform(-50, 50), 7, 0}, seed % 7);
    const ObjectView target = scattered_rocks(12, 20, random);
    ObjectView source = scattered_rocks(12, 20, random);
    for (size_t i = 0; i < 7; ++i) {
      const Object& rock = target.objects[i];
      const Vector3 place = truth.inverse() * Vector3(rock.place.x(), rock.place.y(), 0);
      source.objects[11 - i] = {place.head<2>(), rock.size};
    }
    const ObjectMatch match = match_objects(target, source, {.seconds = 1e3});
    RC_ASSERT(match.refusal.empty());
    RC_ASSERT(difference(match.target_from_source, truth).norm() < 0.2);
  });
}

TEST(ObjectGroups, RefuseAMirrorImageAGridAndTooFew) {
  const auto refusal = [](const ObjectView& target, const ObjectView& source,
                          double seconds = 1e3) {
    return match_objects(target, source, {.seconds = seconds}).refusal;
  };
  Random random(1, Stream::test);
  ObjectView rocks;
  rocks.objects = {{{0, 0}, 1},  {{9, 1}, 1},   {{4, 13}, 1},
                   {{-6, 8}, 1}, {{17, 10}, 1}, {{11, -14}, 1}};
  ObjectView mirrored = rocks;
  for (Object& each : mirrored.objects) each.place.y() *= -1;
  ObjectView pillars;
  for (const double x : {0, 5, 10}) {
    for (const double y : {0, 5, 10}) pillars.objects.push_back({{x, y}, 1});
  }
  EXPECT_EQ(refusal(rocks, rocks), "");
  EXPECT_THAT(refusal(rocks, mirrored), HasSubstr("too few objects agree"));
  EXPECT_THAT(refusal(pillars, pillars), HasSubstr("clearly better"));
  EXPECT_THAT(refusal(rocks, scattered_rocks(4, 20, random)), HasSubstr("4 in the source"));
  EXPECT_THAT(refusal(rocks, rocks, 0), HasSubstr("out of time"));
}

TEST(ObjectGroups, AreLiftedOffSlopingGroundAtTheirSize) {
  const Pose tilt(Eigen::AngleAxisd(0.2, Vector3::UnitX()));
  Points points;
  for (int i = -40; i <= 40; ++i) {
    for (int j = -40; j <= 40; ++j) {
      Vector3 point(0.1 * i, 0.1 * j, -2);
      point.z() += (point.head<2>() - Eigen::Vector2d(1, 2)).norm() < 0.61 ? 0.5 : 0;
      points.emplace_back((tilt * point).cast<float>());
    }
  }
  const ObjectView view = objects_in(points);
  ASSERT_EQ(view.objects.size(), 1U);
  const auto& [place, size] = view.objects[0];
  EXPECT_NEAR(size, 1.2, 0.05);
  const Vector3 found = view.own_from_ground * Vector3(place.x(), place.y(), 0);
  EXPECT_LT((found - tilt * Vector3(1, 2, -2)).norm(), 0.1);
  EXPECT_TRUE(objects_in({}).objects.empty());
}

TEST(Viewpoints, AreKeptUnlessTheCloudHasBeenMoved) {
  Points hits = scan_of(*make_mesh_world(room_mesh()), Pose::Identity()).hits;
  EXPECT_EQ(viewpoint_of(hits), Vector3::Zero());
  for (Point& hit : hits) hit += Point(30, 10, 0);
  EXPECT_LT((viewpoint_of(hits) - Vector3(30, 10, 0)).norm(), 1);
}

}  // namespace
}  // namespace cenote
