#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/sim/route_flight.hpp"
#include "cenote/filter/internal/particles/consistency.hpp"
#include "cenote/segslam/internal/belief.hpp"

namespace cenote {
namespace {

struct NamedRoute {
  std::string name;
  Path points;
};

struct Outcome {
  double nees = 0;
  double credible_level = 0;
  double error = 0;  // m, of the cloud's mean
  double sigma = 0;  // m, of the cloud
};

// The lidar cannot see from one end of a tunnel to the other, so there is real drift to own up to.
std::vector<Assignment> consistency_defaults() {
  std::vector<Assignment> defaults;
  for (const char* pair : {"explore.world=figure-eight", "explore.dynamics=ideal", "sensor.rate=2",
                           "sensor.range=8", "filter.particles=20"})
    defaults.push_back(assignment_of(pair));
  return defaults;
}

std::vector<NamedRoute> routes_of(const Settings& settings) {
  if (!settings.consistency.route.empty())
    return {{"given", read_route(settings.consistency.route)}};
  if (settings.explore.world != "figure-eight")
    throw InputError("a world other than the figure-eight needs --route FILE");
  constexpr double kHeight = 1.2;
  return {{"loop",
           {{14.8, 0, kHeight},
            {0, 0, kHeight},
            {0, 15.6, kHeight},
            {14.8, 15.6, kHeight},
            {14.8, 0, kHeight},
            {10, 0, kHeight}}},
          {"open",
           {{14.8, 0, kHeight},
            {0, 0, kHeight},
            {0, 15.6, kHeight},
            {-14.8, 15.6, kHeight},
            {-14.8, 0, kHeight}}}};
}

Outcome trial_of(Settings settings, const World& world, const Path& route, Method method,
                 size_t trial) {
  constexpr size_t kCloudSize = 500;
  settings.slam.seed += trial;
  settings.slam.method = method;
  RouteFlight flight(world, simulator_config_of(settings), route);
  Slam slam(settings.slam);
  Pose truth;
  flight.fly_lap([&](const Frame& frame) {
    slam.update(frame);
    truth = flight.simulator().truth().back().pose;
  });
  if (method == Method::segslam) slam.finish();
  const std::vector<Pose> cloud = Belief(slam).pose_samples(kCloudSize);
  const Pose mean = mean_pose(cloud, std::vector(cloud.size(), 1.0));
  return {nees_of(cloud, truth), credible_level(cloud, truth),
          difference(mean, truth).head<2>().norm(),
          std::sqrt(covariance_of(cloud).diagonal().head<2>().sum())};
}

Facts verdict_on(const std::vector<Outcome>& outcomes) {
  const auto mean_of = [&](double Outcome::*figure) {
    double sum = 0;
    for (const Outcome& each : outcomes) sum += each.*figure;
    return sum / static_cast<double>(outcomes.size());
  };
  const auto inside = [&](double level) {
    return std::ranges::count_if(outcomes,
                                 [&](const Outcome& each) { return each.credible_level <= level; });
  };
  const double nees = mean_of(&Outcome::nees);
  const auto [low, high] = nees_bounds(outcomes.size());
  return {{"trials", outcomes.size()},
          {"mean_nees", nees},
          {"nees_bounds", Fact::Numbers{low, high}},
          {"verdict", std::string(nees > high  ? "overconfident"
                                  : nees < low ? "cautious"
                                               : "consistent")},
          {"inside_68", inside(0.68)},
          {"inside_95", inside(0.95)},
          {"mean_error_m", mean_of(&Outcome::error)},
          {"mean_sigma_m", mean_of(&Outcome::sigma)}};
}

}  // namespace

std::vector<Facts> check_consistency(const Request& request) {
  const Settings settings = simulation_settings_from(request, consistency_defaults());
  const tbb::global_control threads = use_processors(settings);
  const std::unique_ptr<World> world = world_of(settings);
  const std::vector<NamedRoute> routes = routes_of(settings);
  const FilePath table_path = FilePath(request.out) / "consistency.csv";
  if (!request.out.empty()) {
    create_directories(table_path.parent_path());
    require_vacant(table_path, request);
  }
  std::vector<Facts> columns;
  std::string table = "route,method,seed,nees,credible_level,error_m,sigma_m\n";
  for (const NamedRoute& route : routes) {
    for (const Method method : {Method::segslam, Method::rbpf}) {
      const std::string name = method == Method::segslam ? "segslam" : "rbpf";
      fmt::print(stderr, "{} trials of {} on the {} route\n", settings.consistency.trials, name,
                 route.name);
      std::vector<Outcome> outcomes(settings.consistency.trials);
      tbb::parallel_for(size_t{0}, outcomes.size(), [&](size_t trial) {
        outcomes[trial] = trial_of(settings, *world, route.points, method, trial);
      });
      append(columns.emplace_back(Facts{{"route", route.name}, {"method", name}}),
             verdict_on(outcomes));
      for (uint64_t seed = settings.slam.seed; const auto& [nees, level, error, sigma] : outcomes)
        table += fmt::format("{},{},{},{:.4g},{:.3f},{:.4f},{:.4f}\n", route.name, name, seed++,
                             nees, level, error, sigma);
    }
  }
  if (!request.out.empty()) write_file(table_path, table);
  return columns;
}

}  // namespace cenote
