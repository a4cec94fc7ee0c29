#include "cenote/graph/internal/graph_filter.hpp"
#include "cenote/graph/internal/motion_factors.hpp"
#include "cenote/graph/internal/noise_learning.hpp"
#include "cenote/graph/internal/trilateration.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

PoseGraph anchored_graph() {
  return {.world_from_node = {}, .constraints = {}, .is_anchored = true};
}

Factor measurement_of(size_t variable, double measured) {
  return {{}, {variable}, [=](const FactorValues& values) {
            return Residual(values.variable(variable).array() - measured);
          }};
}

TEST(GraphFilter, EndsWhereTheSolverDoesOnALinearChain) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    PoseGraph graph = anchored_graph();
    GraphFilter filter;
    size_t latest = graph.add_zero_variable({2});
    for (int step = 0; step < 8; ++step) {
      const size_t before = std::exchange(latest, graph.add_variable(Variable::Value::Zero(1)));
      graph.add(
          change_factor(before, latest, Variable::Value::Constant(1, random.uniform(0.1, 2))));
      filter.extend(graph, *graph.factors.back());
      filter.forget_variable(before);
      graph.add(measurement_of(latest, random.uniform(-3, 3)));
      filter.update(graph, {graph.factors.back().get(), 1});
    }
    const double filtered = graph.variables[latest].value[0];
    optimize(graph, FactorLoss::switched, INFINITY, 20);
    RC_ASSERT(std::abs(graph.variables[latest].value[0] - filtered) < 1e-4);
  });
}

TEST(NoiseLearning, TellsARandomWalkFromTheNoiseOfItsMeasurements) {
  Random random(0, Stream::test);
  PoseGraph graph = anchored_graph();
  const size_t walk = graph.add_noise({.least = 0.01});
  const size_t sensor = graph.add_noise({.least = 0.01});
  double truth = 0;
  for (size_t i = 0; i < 600; ++i) {
    graph.add_variable(Variable::Value::Zero(1));
    Factor measured = measurement_of(i, (truth += 0.5 * random.normal()) + 2 * random.normal());
    measured.noises = {sensor};
    graph.add(measured);
    if (i == 0) continue;
    Factor step = change_factor(i - 1, i, Variable::Value::Ones(1));
    step.noises = {walk};
    graph.add(step);
  }
  optimize_learning_noises(graph);
  EXPECT_NEAR(graph.noises[sensor].scale, 2, 0.25);
  EXPECT_NEAR(graph.noises[walk].scale, 0.5, 0.35);
}

TEST(Preintegration, FollowsASmallChangeOfBias) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Preintegration plain;
    Preintegration biased;
    biased.bias << random_point(random, 0.01), random_point(random, 0.1);
    for (int i = 0; i < 20; ++i) {
      const Vector3 rate = random_point(random, 2);
      const Vector3 acceleration = random_point(random, 10);
      plain.integrate(rate, acceleration, 0.005);
      biased.integrate(rate, acceleration, 0.005);
    }
    const Eigen::Matrix<double, 9, 1> change = plain.by_bias * biased.bias;
    RC_ASSERT((rotation_by(change.head<3>()) * plain.turn - biased.turn).norm() < 1e-4);
    RC_ASSERT((plain.velocity + change.segment<3>(3) - biased.velocity).norm() < 2e-4);
    RC_ASSERT((plain.shift + change.tail<3>() - biased.shift).norm() < 2e-5);
  });
}

TEST(Trilateration, IsSureOnlyOnceThePathHasTurned) {
  const Vector3 anchor(3, 8, 0);
  std::vector<RangeFrom> ranges;
  const auto drive = [&](const Vector3& from, const Vector3& step) {
    for (int i = 0; i < 20; ++i)
      ranges.push_back({from + i * step, (anchor - from - i * step).norm() + (i == 7 ? 5 : 0)});
  };
  drive(Vector3::Zero(), {0.3, 0, 0});
  EXPECT_FALSE(trilaterate(ranges, 0.05, 0).sigma);
  drive({6, 0, 0}, {0, 0.2, 0});
  const Trilateration found = trilaterate(ranges, 0.05, 0);
  EXPECT_TRUE(found.sigma);
  EXPECT_LT((found.position - anchor).norm(), 0.02);
}

}  // namespace
}  // namespace cenote
