#include "cenote/match/internal/mixture_matcher.hpp"

#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/match/internal/place_signature.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

Octree submap_at(const Mesh& mesh, const Pose& pose) {
  const auto world = make_mesh_world(mesh);
  Octree map(0.15);
  for (int step = -3; step <= 3; ++step) {
    const Pose sensor = level_pose(step * Vector3(0.27, 0, 0.07), step);
    const Scan scan = scan_of(*world, pose * sensor, step + 3);
    map.insert(scan, sensor, 20);
    map.insert_surface(scan.hits, sensor);
  }
  return map;
}

MixtureMatch mixture_for(const Mesh& target, const Mesh& source, const Pose& truth) {
  return match_as_mixture(submap_at(target, Pose::Identity()), submap_at(source, truth),
                          Pose::Identity(), {1.5, 0.3, radians(6)}, Motion::gravity);
}

TEST(MixtureMatches, ARoomGivesOneFirmMode) {
  const Pose truth = level_pose({0.8, -0.5, 0.1}, 0.06);
  const MixtureMatch match = mixture_for(room_mesh(), room_mesh(), truth);
  ASSERT_EQ(match.modes.size(), 1U);
  EXPECT_TRUE(match.is_firm);
  EXPECT_LT(difference(match.modes[0].from_from_to, truth).norm(), 0.02);
}

TEST(MixtureMatches, ABareCorridorIsLooseOnlyAlongItsLength) {
  const Mesh corridor = mesh_of_boxes({{Vector3(-200, -1.5, -1), Vector3(200, 1.5, 1.5)}});
  const MixtureMatch match = mixture_for(corridor, corridor, level_pose({0.8, 0.4, 0}, 0));
  ASSERT_FALSE(match.modes.empty());
  EXPECT_FALSE(match.is_firm);
  for (const Mode& mode : match.modes) {
    EXPECT_NEAR(mode.from_from_to.translation().y(), 0.4, 0.03);
    EXPECT_GT(mode.information(1, 1), 10 * mode.information(0, 0));
  }
}

TEST(MixtureMatches, AnotherPlaceGivesNone) {
  EXPECT_TRUE(mixture_for(room_mesh(), two_rooms_mesh(1), Pose::Identity()).modes.empty());
}

TEST(PlaceSignatures, AreAlikeFromAnyHeading) {
  const PlaceSignature room = signature_of(submap_at(room_mesh(), Pose::Identity()));
  const PlaceSignature turned = signature_of(submap_at(room_mesh(), level_pose({0.5, 0, 0}, 2)));
  const PlaceSignature other = signature_of(submap_at(two_rooms_mesh(1), Pose::Identity()));
  EXPECT_LT(2 * difference(room, turned), difference(room, other));
}

}  // namespace
}  // namespace cenote
