#include "cenote/graph/internal/range_factors.hpp"

#include <gtest/gtest.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/graph/internal/pose_graph.hpp"
#include "cenote/graph/internal/switches.hpp"

namespace cenote {
namespace {

TEST(Switches, AreNearlyBinaryAndNeverRiseWithTheError) {
  double last = 1;
  for (int step = 0; step < 1000; ++step) {
    const double sigmas = 0.05 * step;
    const double weight = switch_for(square(sigmas)).weight;
    EXPECT_LE(weight, last);
    EXPECT_TRUE(weight > 0.99 || weight < 0.4) << sigmas;
    EXPECT_TRUE(std::abs(sigmas - 3.3) < 0.2 || (weight > 0.5) == (sigmas < 3.3)) << sigmas;
    last = weight;
  }
}

TEST(Spans, RangesUndoDriftAndTruncatedOnesAreSwitchedOff) {
  const std::array beacons{Vector3(0, 9, 2), Vector3(20, -7, 0), Vector3(12, 15, -3)};
  for (const Motion motion : {Motion::planar, Motion::gravity, Motion::free}) {
    Random random(3, Stream::test);
    PoseGraph graph{motion, {Pose::Identity()}, {}};
    std::vector<double> faults;
    for (size_t node = 1; node <= 30; ++node) {
      const Pose drifting = level_pose({1.03, 0, 0}, radians(0.3));
      graph.world_from_node.push_back(graph.world_from_node.back() * drifting);
      graph.constraints.push_back(
          {node - 1, node, drifting, shift_and_turn(400, 1e4).asDiagonal().toDenseMatrix()});
      const GraphPoint halfway{{node - 1, node}, {Vector3(0.5, 0, 1), Vector3(-0.5, 0, 1)}, 0.5};
      for (const Vector3& beacon : beacons) {
        const double truth = (beacon - Vector3(static_cast<double>(node) - 0.5, 0, 1)).norm();
        const double measured =
            random.uniform() < 0.1 ? std::floor(truth) : truth + 0.02 * random.normal();
        graph.range_factors.push_back({halfway, GraphPoint::on(0, beacon), measured, 0.02});
        faults.push_back(std::abs(measured - truth));
      }
    }
    ASSERT_GT((graph.world_from_node.back().translation() - Vector3(30, 0, 0)).norm(), 2);
    optimize(graph, 10, 50);
    EXPECT_LT((graph.world_from_node[25].translation() - Vector3(25, 0, 0)).norm(), 0.15);
    for (size_t i = 0; i < faults.size(); ++i) {
      if (faults[i] > 0.04 && faults[i] < 0.2) continue;
      EXPECT_EQ(graph.range_factors[i].weight(graph.world_from_node) < 0.5, faults[i] > 0.1) << i;
    }
  }
}

// Node 0 is one island and node 1 another, which truly lies at `truth`.
std::vector<LandmarkJoin> joins_of(const std::vector<Vector3>& places, const Pose& truth,
                                   size_t misread = 0) {
  std::vector<LandmarkVisit> visits;
  for (size_t i = 0; i < places.size(); ++i) {
    const Landmark seen{std::to_string(i), Vector3::Zero(), 0.04, 1};
    const Vector3 slip(i < misread ? 3.0 * static_cast<double>(i + 1) : 0, 0, 0);
    visits.push_back({seen, GraphPoint::on(0, places[i]), 0});
    visits.push_back({seen, GraphPoint::on(1, truth.inverse() * (places[i] + slip)), 1});
  }
  return joins_by(visits, std::vector(2, Pose::Identity()), Motion::gravity);
}

TEST(Spans, TwoLandmarksJoinIslandsAtAnyYaw) {
  for (uint64_t seed = 0; seed < 50; ++seed) {
    Random random(seed, Stream::test);
    const Pose truth = level_pose({random.uniform(-50, 50), 7, 2}, random.uniform(-kPi, kPi));
    const std::vector<LandmarkJoin> joins = joins_of({{1, 2, 0}, {6, -1, 1}}, truth);
    ASSERT_EQ(joins.size(), 1);
    EXPECT_LT(difference(joins[0].move, truth).norm(), 1e-9);
  }
}

TEST(Spans, TooFewLandmarksJoinNothing) {
  const Pose truth = level_pose({5, 5, 0}, 1);
  EXPECT_TRUE(joins_of({{1, 2, 0}}, truth).empty());
  EXPECT_TRUE(joins_of({{1, 2, 0}, {1.2, 2, 5}}, truth).empty()) << "one above the other";
  EXPECT_TRUE(joins_of({{1, 2, 0}, {9, 2, 0}}, truth, 1).empty()) << "not as far apart";
  EXPECT_TRUE(joins_of({{1, 2, 0}, {9, 2, 0}, {0, 9, 0}, {-8, 0, 0}}, truth, 2).empty());
  const auto outvoted = joins_of({{1, 2, 0}, {9, 2, 0}, {-5, 2, 0}}, truth, 1);
  ASSERT_EQ(outvoted.size(), 1);
  EXPECT_LT(difference(outvoted[0].move, truth).norm(), 1e-9);
}

}  // namespace
}  // namespace cenote
