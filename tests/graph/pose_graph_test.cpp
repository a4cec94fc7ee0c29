#include "cenote/graph/internal/closure_cost.hpp"
#include "cenote/graph/internal/pose_error.hpp"
#include "cenote/graph/internal/robust.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

using Trust = Constraint::Trust;

// Three laps of a circle, with a closure from each node to the lap before. Nodes start on odometry.
PoseGraph laps_of(Motion motion, Random& random) {
  constexpr size_t kLap = 12;
  const Vector6 sigma = shift_and_turn(0.02, 0.01);
  const Pose step = level_pose({2, 0, motion == Motion::planar ? 0 : 0.1}, 2 * kPi / kLap);
  std::vector<Pose> truth{Pose::Identity()};
  PoseGraph graph{motion, std::vector(3 * kLap, Pose::Identity()), {}};
  const auto measure = [&](size_t from, size_t to, Trust trust) {
    Vector6 noise = sigma.cwiseProduct(mask_of(motion));
    for (double& part : noise) part *= random.normal();
    graph.constraints.push_back({from, to, perturbed(truth[from].inverse() * truth[to], noise),
                                 sigma.cwiseAbs2().cwiseInverse().asDiagonal(), trust});
  };
  for (size_t node = 1; node < 3 * kLap; ++node) {
    truth.push_back(truth.back() * step);
    measure(node - 1, node, Trust::full);
    if (node >= kLap) measure(node - kLap, node, Trust::doubtful);
  }
  place_nodes(graph, std::vector(3 * kLap, false));
  return graph;
}

TEST(PoseGraphs, JacobiansMatchFiniteDifferences) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const std::array ends{random_pose(random, 9), random_pose(random, 9)};
    const Pose measured = ends[0].inverse() * ends[1] * random_pose(random, 1, 0.5);
    const PoseError at(ends[0], ends[1], measured, Motion::free);
    for (size_t end = 0; end < 2; ++end) {
      for (int axis = 0; axis < 6; ++axis) {
        std::array moved = ends;
        moved[end] = perturbed(moved[end], 1e-6 * Vector6::Unit(axis));
        const Vector6 slope =
            (PoseError(moved[0], moved[1], measured, Motion::free).error() - at.error()) / 1e-6;
        RC_ASSERT((slope - at.jacobians()[end].col(axis)).norm() < 1e-4);
      }
    }
  });
}

TEST(PoseGraphs, ReachTheChiSquareOfTheirNoiseAndKeepTheFirstNode) {
  for (const Motion motion : {Motion::planar, Motion::gravity, Motion::free}) {
    Random random(1, Stream::test);
    PoseGraph graph = laps_of(motion, random);
    const double expected = 24 * mask_of(motion).sum();
    ASSERT_GT(chi2_of(graph), 5 * expected);
    optimize_fully(graph);
    EXPECT_NEAR(chi2_of(graph), expected, 0.4 * expected);
    EXPECT_TRUE(graph.world_from_node[0].isApprox(Pose::Identity()));
    EXPECT_EQ(graph.world_from_node.back()(2, 2) > 1 - 1e-12, motion != Motion::free);
  }
}

TEST(PoseGraphs, AClosuresCostIsWhatRemovingItSaves) {
  Random random(2, Stream::test);
  PoseGraph graph = laps_of(Motion::free, random);
  const std::array<size_t, 1> last{graph.constraints.size() - 1};
  optimize_fully(graph);
  const double with_it = chi2_of(graph);
  const double while_in = closure_costs(graph, last)[0];
  graph.constraints.back().trust = Trust::rejected;
  optimize_fully(graph);
  EXPECT_NEAR(while_in, with_it - chi2_of(graph), 0.05 * while_in);
  EXPECT_NEAR(closure_costs(graph, last)[0], while_in, 0.05 * while_in);
}

TEST(PoseGraphs, RejectJustTheFalseClosures) {
  check_property([](uint32_t seed, bool is_planar) {
    Random random(seed, Stream::test);
    PoseGraph clean = laps_of(is_planar ? Motion::planar : Motion::free, random);
    PoseGraph spoiled = clean;
    for (size_t i = 0; i < 4; ++i) {
      const size_t from = random.index(24);
      spoiled.constraints.push_back({from, from + 2 + random.index(8),
                                     level_pose({0.3, 0.2, 0}, random.uniform(-3, 3)),
                                     clean.constraints[0].information, Trust::doubtful});
    }
    optimize_fully(clean);
    optimize_rejecting_outliers(spoiled);
    RC_ASSERT(std::ranges::count(spoiled.constraints, Trust::rejected, &Constraint::trust) == 4);
    RC_ASSERT(difference(spoiled.world_from_node.back(), clean.world_from_node.back()).norm() <
              1e-3);
  });
}

}  // namespace
}  // namespace cenote
