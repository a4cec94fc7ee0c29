#include "cenote/drivers/sim/landmark_loop.hpp"

#include <Eigen/Cholesky>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {
namespace {

struct LandmarkLoopConfig {
  double radius = 120 / (2 * kPi);  // m
  int landmarks = 40;
  int steps = 400;               // in a lap
  double gap = 1.5;              // m between robots
  double sight = 8;              // m
  double sighting_sigma = 0.05;  // m
  double shared_sigma = 0.14;    // m, of the map
  double shared_within = 10;     // m
  double own_sigma = 0.05;       // m, of the map
  double shift_sigma = 0.015;    // m in a step
  double turn_sigma = 0.005;     // rad in a step
};
constexpr LandmarkLoopConfig kLoop;

LevelPose on_loop(double angle) {
  return {kLoop.radius * std::cos(angle), kLoop.radius * std::sin(angle),
          1 + 0.5 * std::sin(3 * angle), angle + kPi / 2};
}

Eigen::VectorXd normal_draws(Eigen::Index count, Random& random) {
  Eigen::VectorXd draws(count);
  for (double& each : draws) each = random.normal();
  return draws;
}

Eigen::MatrixXd map_covariance(const Eigen::VectorXd& places) {
  Eigen::MatrixXd covariance =
      square(kLoop.own_sigma) * Eigen::MatrixXd::Identity(places.size(), places.size());
  for (Eigen::Index i = 0; i < places.size(); i += 3) {
    for (Eigen::Index j = 0; j < places.size(); j += 3) {
      const double apart = (places.segment<3>(i) - places.segment<3>(j)).norm();
      covariance.block<3, 3>(i, j).diagonal().array() +=
          square(kLoop.shared_sigma) * std::exp(-apart / kLoop.shared_within);
    }
  }
  return covariance;
}

LevelStep measured(const LevelPose& from, const LevelPose& to, const Eigen::VectorXd& places,
                   Random& random) {
  LevelStep step;
  step.sigma << Vector3::Constant(kLoop.shift_sigma), kLoop.turn_sigma;
  step.motion << LinearSighting(from, to.head<3>()).expected, to[3] - from[3];
  step.motion += step.sigma.cwiseProduct(normal_draws(4, random));
  for (int landmark = 0; landmark < kLoop.landmarks; ++landmark) {
    const Vector3 seen = LinearSighting(to, places.segment<3>(Eigen::Index{3} * landmark)).expected;
    if (seen.norm() < kLoop.sight)
      step.sightings.push_back({static_cast<size_t>(landmark),
                                seen + kLoop.sighting_sigma * normal_draws(3, random),
                                kLoop.sighting_sigma});
  }
  return step;
}

}  // namespace

LandmarkLoop::LandmarkLoop(size_t robots, int laps, uint64_t seed)
    : true_places(3 * kLoop.landmarks) {
  Random random(seed, Stream::landmarks);
  for (Eigen::Index i = 0; i < kLoop.landmarks; ++i) {
    const double side = (i % 2 == 0 ? 1 : -1) * random.uniform(2, 5);
    Vector3 place = (1 + side / kLoop.radius) *
                    on_loop(2 * kPi * static_cast<double>(i) / kLoop.landmarks).head<3>();
    place.z() = random.uniform(0, 3);
    true_places.segment<3>(3 * i) = place;
    prior.ids.push_back("landmark" + std::to_string(i));
  }
  prior.covariance = map_covariance(true_places);
  prior.places =
      true_places + prior.covariance.llt().matrixL() * normal_draws(true_places.size(), random);

  const auto pose_of = [](size_t robot, int step) {
    return on_loop(2 * kPi * step / kLoop.steps -
                   static_cast<double>(robot) * kLoop.gap / kLoop.radius);
  };
  const LevelPose start_sigma(0.3, 0.3, 0.3, 0.03);
  for (size_t robot = 0; robot < robots; ++robot)
    starts.push_back({pose_of(robot, 0) + start_sigma.cwiseProduct(normal_draws(4, random)),
                      start_sigma.cwiseAbs2().asDiagonal()});
  for (int step = 1; step <= laps * kLoop.steps; ++step) {
    steps.emplace_back();
    Eigen::VectorXd& poses = true_poses.emplace_back(4 * robots);
    for (size_t robot = 0; robot < robots; ++robot) {
      poses.segment<4>(4 * static_cast<Eigen::Index>(robot)) = pose_of(robot, step);
      steps.back().push_back(
          measured(pose_of(robot, step - 1), pose_of(robot, step), true_places, random));
    }
  }
}

}  // namespace cenote
