#include "cenote/tools/bench/graph_benchmark.hpp"

#include <set>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/graph/internal/mixture_graph.hpp"

namespace cenote {
namespace {

constexpr double kSubmapLength = 4;  // m
constexpr int kSubmapsInABlock = 10;
constexpr size_t kSubmapsOfARobot = 110;

struct Corridors {
  MixtureGraph graph{Motion::gravity, {}, {}, {}};
  std::vector<Pose> truth;
};

Matrix6 information_for(const Vector3& shift_sigma, double turn_sigma) {
  return (Vector6() << shift_sigma.cwiseAbs2().cwiseInverse(), 0, 0, 1 / square(turn_sigma))
      .finished()
      .asDiagonal();
}

Pose noisy(const Pose& pose, const Vector3& shift_sigma, double turn_sigma, Random& random) {
  Vector3 shift = shift_sigma;
  for (double& part : shift) part *= random.normal();
  return pose * level_pose(shift, turn_sigma * random.normal());
}

// Each robot starts at a known junction and turns at random. The nodes start where its odometry
// puts them.
void add_walks(Corridors& made, size_t submaps, Random& random) {
  const Vector3 sigma(0.1, 0.05, 0.02);
  const double turn_sigma = radians(0.3);
  const auto junctions = static_cast<size_t>(std::sqrt(static_cast<double>(submaps) / 80)) + 2;
  const double block = kSubmapsInABlock * kSubmapLength;
  const Box area =
      grown({Vector3::Zero(), block * static_cast<double>(junctions - 1) * Vector3(1, 1, 0)}, 1);
  Vector3 position = Vector3::Zero();
  double yaw = 0;
  for (size_t node = 0; node < submaps; ++node) {
    const size_t step = node % kSubmapsOfARobot;
    if (step == 0) {
      for (double& part : position.head<2>())
        part = block * static_cast<double>(random.index(junctions));
    }
    const auto ahead = [&] { return Vector3(std::cos(yaw), std::sin(yaw), 0); };
    for (bool must_turn = step % kSubmapsInABlock == 0; must_turn;
         must_turn = !area.contains(position + block * ahead()))
      yaw += kPi / 2 * (static_cast<double>(random.index(3)) - 1);
    const Pose& pose = made.truth.emplace_back(level_pose(position, yaw));
    position += kSubmapLength * ahead();
    made.graph.is_fixed.push_back(step == 0);
    made.graph.world_from_node.push_back(pose);
    if (step == 0) continue;
    const Pose measured = noisy(made.truth[node - 1].inverse() * pose, sigma, turn_sigma, random);
    made.graph.world_from_node.back() = made.graph.world_from_node[node - 1] * measured;
    made.graph.constraints.push_back(
        {node - 1, node, {{1, measured, information_for(sigma, turn_sigma)}}});
  }
}

// At a junction there is one answer. Along a bare wall there is a ridge of overlapping modes, and
// along a row of doors there are separate ones. The truth is any of them, whatever their weights.
std::vector<Mode> modes_between(const Pose& from, const Pose& to, bool is_at_junction,
                                Random& random) {
  const bool has_doors = random.uniform() < 0.3;
  const size_t count = is_at_junction ? 1 : has_doors ? 3 : 4;
  const Vector3 sigma(is_at_junction || has_doors ? 0.08 : 0.6, 0.08, 0.05);
  const double spacing = has_doors ? 2 : 1.67 * sigma.x();
  const Pose measured = noisy(from.inverse() * to, sigma, radians(0.5), random);
  const auto true_one = static_cast<double>(random.index(count));
  std::vector<Mode> modes;
  for (size_t i = 0; i < count; ++i)
    modes.push_back(
        {random.uniform(0.8, 1.2) / static_cast<double>(count),
         measured * Eigen::Translation3d(spacing * (static_cast<double>(i) - true_one), 0, 0),
         information_for(sigma, radians(0.5))});
  return modes;
}

Corridors corridors(size_t submaps, size_t constraints, int seed) {
  constexpr double kFalseShare = 0.05;
  Random random(seed, Stream::test);
  Corridors made;
  add_walks(made, submaps, random);
  std::vector<Vector3> places;
  for (const Pose& pose : made.truth) places.emplace_back(pose.translation());
  const PointTree tree(places);
  std::set<std::pair<size_t, size_t>> pairs;
  for (size_t draws = 0; made.graph.constraints.size() < constraints && draws < 100 * constraints;
       ++draws) {
    const size_t to = random.index(submaps);
    const std::vector<size_t> near = tree.nearest(places[to], 100, 2.1 * kSubmapLength);
    const size_t from = near[random.index(near.size())];
    if (std::max(from, to) - std::min(from, to) < 3 || !pairs.insert(std::minmax(from, to)).second)
      continue;
    const bool is_at_junction = to % kSubmapsInABlock == 0 && from % kSubmapsInABlock == 0;
    const Pose seen = random.uniform() < kFalseShare
                          ? noisy(made.truth[to], {2, 2, 0}, radians(10), random)
                          : made.truth[to];
    made.graph.constraints.push_back(
        {from, to, modes_between(made.truth[from], seen, is_at_junction, random), true});
  }
  return made;
}

double rms_error(const MixtureGraph& graph, const std::vector<Pose>& truth) {
  double sum = 0;
  for (size_t i = 0; i < truth.size(); ++i)
    sum += (graph.world_from_node[i].translation() - truth[i].translation()).squaredNorm();
  return std::sqrt(sum / static_cast<double>(truth.size()));
}

}  // namespace

std::vector<Facts> run_graph_benchmark(size_t submaps, size_t constraints, int seeds) {
  std::vector<Facts> columns;
  for (const auto& [name, method] : {std::pair("blending", MixtureMethod::blending),
                                     {"max-mixture", MixtureMethod::max_mixture},
                                     {"unimodal", MixtureMethod::unimodal}}) {
    std::vector<double> before;
    std::vector<double> errors;
    std::vector<double> seconds;
    std::vector<size_t> sizes;
    for (int seed = 0; seed < seeds; ++seed) {
      auto [graph, truth] = corridors(submaps, constraints, seed);
      before.push_back(rms_error(graph, truth));
      const Stopwatch watch;
      optimize(graph, method);
      seconds.push_back(watch.seconds());
      errors.push_back(rms_error(graph, truth));
      sizes.push_back(graph.constraints.size());
    }
    columns.push_back({{"optimizer", std::string(name)},
                       {"submaps", submaps},
                       {"constraints", percentile(sizes, 0.5)},
                       {"odometry_error_m", percentile(before, 0.5)},
                       {"error_m", percentile(errors, 0.5)},
                       {"worst_error_m", percentile(errors, 1.0)},
                       {"seconds", percentile(seconds, 0.5)},
                       {"most_seconds", percentile(seconds, 1.0)}});
  }
  return columns;
}

}  // namespace cenote
