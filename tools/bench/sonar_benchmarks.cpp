#include "cenote/tools/bench/sonar_benchmarks.hpp"

#include <numeric>

#include <fmt/core.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/commands/relocation.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/sim/cave.hpp"
#include "cenote/drivers/sim/route_flight.hpp"
#include "cenote/tools/bench/drive_benchmark.hpp"

namespace cenote {
namespace {

Settings diving_settings(const Request& request, std::initializer_list<const char*> pairs) {
  std::vector<Assignment> defaults{assignment_of("explore.robot=auv"),
                                   assignment_of("explore.dynamics=ideal")};
  for (const char* pair : pairs) defaults.push_back(assignment_of(pair));
  return simulation_settings_from(request, defaults);
}

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double median_range_of(const Scan& scan) {
  std::vector<double> ranges;
  for (const Point& hit : scan.hits) ranges.push_back(hit.norm());
  return percentile(ranges, 0.5);
}

double entropy_by_dead_reckoning(SlamConfig config, const std::vector<Frame>& frames) {
  config.method = Method::known_poses;
  Slam slam(config);
  for (const Frame& frame : frames) slam.update(frame);
  return slam.global_map().statistics().entropy_bits;
}

}  // namespace

Facts run_dive_benchmark(const Request& request, double seconds) {
  constexpr double kTunnelRange = 7;      // m; the median range is less than this there
  constexpr double kOpenWaterRange = 12;  // and more than this here
  const Settings settings =
      diving_settings(request, {"explore.world=sinkhole", "explore.sensor=sonar"});
  const tbb::global_control threads = use_processors(settings);
  const Stopwatch watch;
  const std::unique_ptr<World> world = world_of(settings);
  RouteFlight flight(*world, simulator_config_of(settings), sinkhole_tour(settings.slam.seed));
  const Simulator& simulator = flight.simulator();
  Slam slam(settings.slam);
  std::vector<Frame> frames;
  std::vector<double> update_ms;
  std::vector<double> in_tunnels;
  std::vector<double> in_open_water;
  while (simulator.time() < seconds) {
    flight.fly_lap([&](const Frame& frame) {
      const Stopwatch update;
      slam.update(frames.emplace_back(frame));
      update_ms.push_back(1e3 * update.seconds());
      const auto particles = static_cast<double>(slam.particle_count());
      if (median_range_of(frame.scan) < kTunnelRange) in_tunnels.push_back(particles);
      if (median_range_of(frame.scan) > kOpenWaterRange) in_open_water.push_back(particles);
    });
  }
  slam.finish();
  const double entropy = slam.global_map().statistics().entropy_bits;
  const double wall_seconds = watch.seconds();
  const double megabytes = peak_megabytes();
  const auto scans = paired_by_time(slam.trajectory(), simulator.truth(), 1e-6);
  const Vector3 end = scans.back().truth.translation();
  return {{"simulated_s", simulator.time()},
          {"path_m", path_length(simulator.truth())},
          {"scans_in_dropouts", std::ranges::count(frames, true, &Frame::velocity_is_lost)},
          {"loop_error_m", (scans.back().estimate.translation() - end).norm()},
          {"odometry_loop_error_m", (frames.back().odometry_from_body->translation() - end).norm()},
          {"ate_m", trajectory_error(scans).rms},
          {"entropy_bits", entropy},
          {"odometry_entropy_bits", entropy_by_dead_reckoning(settings.slam, frames)},
          {"particles_in_tunnels", mean_of(in_tunnels)},
          {"particles_in_open_water", mean_of(in_open_water)},
          {"update_ms_p50", percentile(update_ms, 0.5)},
          {"update_ms_p99", percentile(update_ms, 0.99)},
          {"times_real_time", simulator.time() / wall_seconds},
          {"peak_mb", megabytes}};
}

std::vector<Facts> run_seabed_benchmark(const Request& request,
                                        const std::vector<std::string>& choices, int first_seed,
                                        int seeds) {
  constexpr double kFarthestRight = 3;  // m
  Settings settings = diving_settings(request, {"explore.world=seabed", "explore.sensor=multibeam",
                                                "localize.map=chart", "localize.start_error=28"});
  const tbb::global_control threads = use_processors(settings);
  std::vector<Facts> columns;
  for (const std::string& name : choices) {
    assign(fields_of(settings), {"localize.headings", name, "--choices"});
    std::vector<double> seconds;
    std::vector<double> errors;  // of the runs that converged
    size_t collisions = 0;
    for (int seed = first_seed; seed < first_seed + seeds; ++seed) {
      settings.slam.seed = seed;
      const std::unique_ptr<World> world = world_of(settings);
      Simulator simulator(*world, simulator_config_of(settings), level_pose({0, 0, -15}, 0));
      const Relocation found = relocate(simulator, *world, settings);
      fmt::print(stderr, "{} {}: {} after {:.0f} s, {:.2f} m out\n", name, seed,
                 found.has_converged ? "converged" : "lost", found.seconds, found.error);
      seconds.push_back(found.seconds);
      if (found.has_converged) errors.push_back(found.error);
      collisions += simulator.collisions();
    }
    const auto right =
        std::ranges::count_if(errors, [](double error) { return error <= kFarthestRight; });
    columns.push_back({{"headings", name},
                       {"converged", right},
                       {"wrongly_converged", std::ssize(errors) - right},
                       {"median_s", percentile(seconds, 0.5)},
                       {"mean_s", mean_of(seconds)},
                       {"median_error_m", percentile(errors, 0.5)},
                       {"collisions", collisions}});
  }
  return columns;
}

}  // namespace cenote
