#include "cenote/match/internal/map_matcher.hpp"

#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/match/internal/match_input.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

Octree view_of(const Mesh& mesh, const Pose& pose) {
  return match_input_of(scan_of(*make_mesh_world(mesh), pose), Pose::Identity(), 0.15, 20).map;
}

std::vector<MapMatch> searched(const Octree& target, const Octree& source) {
  return match_maps(target, source, Pose::Identity(), {3, 0.5, kPi}, Motion::free);
}

TEST(MapMatcher, FindsALargeOffsetWithNoGuess) {
  const Mesh room = mesh_of_boxes({{Vector3(-5, -3, -1), Vector3(5, 3, 2)},
                                   {Vector3(2, 0.5, -1), Vector3(5, 3, 2)},
                                   {Vector3(-3, -3, -1), Vector3(-2.5, -1.5, 2)}});
  const Pose truth = level_pose({-1.4, 0.9, 0.2}, 2.4);
  const MapMatch match = searched(view_of(room, Pose::Identity()), view_of(room, truth)).front();
  EXPECT_EQ(match.refusal, "");
  EXPECT_LT(difference(match.alignment.map_from_scan, truth).norm(), 0.02);
}

TEST(MapMatcher, EveryMethodRefinesACloseGuessAndRefusesAFarOne) {
  const Pose truth = level_pose({0.3, -0.2, 0.1}, 0.05);
  const Octree target = view_of(room_mesh(), Pose::Identity());
  const Octree source = view_of(room_mesh(), truth);
  for (int method = 1; method <= static_cast<int>(MatchMethod::lucas_kanade_regions); ++method) {
    const auto from = [&](const Pose& guess) {
      return match_by(static_cast<MatchMethod>(method), target, source, guess, {}, Motion::gravity,
                      0);
    };
    EXPECT_LT(difference(from(Pose::Identity()).alignment.map_from_scan, truth).norm(), 0.17)
        << method;
    EXPECT_FALSE(from(level_pose({40, 0, 0}, 0)).is_accepted()) << method;
  }
}

TEST(MapMatcher, RefusesASymmetricRoomAndOffersBothPlaces) {
  const Mesh room = mesh_of_boxes({{Vector3(-4, -2.5, -1), Vector3(4, 2.5, 2)}});
  const auto matches =
      searched(view_of(room, Pose::Identity()), view_of(room, level_pose({1, 0.5, 0}, 0.4)));
  ASSERT_EQ(matches.size(), 2U);
  EXPECT_EQ(matches[0].refusal, kAmbiguous);
  EXPECT_NEAR(
      angle_of(matches[0].alignment.map_from_scan.inverse() * matches[1].alignment.map_from_scan),
      kPi, 0.02);
}

TEST(MapMatcher, RefusesAnotherPlaceAndAnEmptyMap) {
  const Octree room = view_of(room_mesh(), Pose::Identity());
  const MapMatch other = searched(room, view_of(two_rooms_mesh(1), Pose::Identity())).front();
  EXPECT_FALSE(other.is_accepted());
  EXPECT_FALSE(searched(room, Octree(0.15)).front().is_accepted());
}

TEST(Overlaps, TellAgreementFromConflictAndFromIgnorance) {
  Octree map(0.1);
  map.fill(Voxel::Zero(), 20, kSurelyFree);
  map.fill({19, 10, 10}, 1, kSurelyOccupied);
  const Points points{{1.9F, 1.05F, 1.05F}, {1, 1, 1}, {5, 5, 5}, {6, 5, 5}};
  const Overlap overlap = overlap_of(map, points, Pose::Identity());
  EXPECT_DOUBLE_EQ(overlap.agreement, 0.25);
  EXPECT_DOUBLE_EQ(overlap.conflict, 0.25);
}

}  // namespace
}  // namespace cenote
