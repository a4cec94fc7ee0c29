#include "cenote/graph/internal/mixture_graph.hpp"

#include "cenote/graph/internal/condensing.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

Mode mode_at(double x, double sigma, double weight = 1) {
  return {weight, level_pose({x, 0, 0}, 0), (mask_of(Motion::planar) / square(sigma)).asDiagonal()};
}

// Odometry puts the second node at x = 5, give or take a metre.
MixtureGraph pair_with(std::vector<Mode> modes) {
  return {Motion::planar,
          {Pose::Identity(), level_pose({5, 0, 0}, 0)},
          {true, false},
          {{0, 1, {mode_at(5, 1)}}, {0, 1, std::move(modes), true}}};
}

double solved_x(MixtureGraph graph, MixtureMethod method) {
  optimize(graph, method);
  return graph.world_from_node[1].translation().x();
}

TEST(MixtureGraphs, TakeTheModeThatFitsAndNotTheHeaviest) {
  const MixtureGraph doors = pair_with({mode_at(9, 0.05, 0.7), mode_at(5.2, 0.05, 0.3)});
  EXPECT_NEAR(solved_x(doors, MixtureMethod::blending), 5.2, 0.01);
  EXPECT_NEAR(solved_x(doors, MixtureMethod::max_mixture), 5.2, 0.01);
  EXPECT_GT(std::abs(solved_x(doors, MixtureMethod::unimodal) - 5.2), 0.15);
}

TEST(MixtureGraphs, BlendingLeavesARidgeFlat) {
  const MixtureGraph ridge = pair_with({mode_at(4, 0.5, 0.25), mode_at(4.7, 0.5, 0.25),
                                        mode_at(5.4, 0.5, 0.25), mode_at(6.1, 0.5, 0.25)});
  EXPECT_NEAR(solved_x(ridge, MixtureMethod::blending), 5, 0.05);
  EXPECT_NEAR(solved_x(ridge, MixtureMethod::max_mixture), 4.76, 0.02);
}

TEST(MixtureGraphs, LeaveOutAFalseMatch) {
  MixtureGraph graph = pair_with({mode_at(40, 0.05)});
  optimize(graph, MixtureMethod::blending);
  EXPECT_NEAR(graph.world_from_node[1].translation().x(), 5, 0.01);
  EXPECT_FALSE(is_active(graph, graph.constraints[1]));
}

TEST(Condensing, ATreeKeepsThePosesAndAddsUpTheDoubt) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    PoseGraph chain{Motion::free, {random_pose(random, 5)}, {}};
    for (size_t node = 1; node < 9; ++node) {
      const Pose step = random_pose(random, 2);
      chain.world_from_node.push_back(chain.world_from_node.back() * step);
      chain.constraints.push_back({node - 1, node, step, 100 * Matrix6::Identity()});
    }
    const std::vector<Constraint> tree = condensed(chain, std::array<size_t, 3>{0, 3, 8});
    RC_ASSERT(tree.size() == 2U);
    for (const Constraint& edge : tree) {
      const Pose& to = chain.world_from_node[edge.to];
      RC_ASSERT(difference(chain.world_from_node[edge.from] * edge.from_from_to, to).norm() < 1e-9);
      const double turn_variance = edge.information.inverse().bottomRightCorner<3, 3>().trace() / 3;
      RC_ASSERT(std::abs(turn_variance - 0.01 * static_cast<double>(edge.to - edge.from)) < 1e-4);
    }
  });
}

}  // namespace
}  // namespace cenote
