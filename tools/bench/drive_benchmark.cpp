#include "cenote/tools/bench/drive_benchmark.hpp"

#include <sys/resource.h>

#include <numeric>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/sim/cave.hpp"
#include "cenote/drivers/sim/route_flight.hpp"
#include "cenote/filter/internal/particles/consistency.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/segslam/internal/belief.hpp"

namespace cenote {
namespace {

// A closure is false if it puts the robot more than three voxels or three degrees from the truth.
size_t count_false_closures(const Slam& slam, const std::vector<PosePair>& scans) {
  return std::ranges::count_if(slam.closures(), [&](const Closure& closure) {
    const Pose truth = scans[closure.earlier_scan].truth.inverse() * scans[closure.scan].truth;
    const Vector6 error = difference(closure.earlier_from_body, truth);
    return closure.refusal.empty() && (error.head<3>().norm() > 3 * slam.config().resolution ||
                                       error.tail<3>().norm() > radians(3));
  });
}

Path route_of(const Drive& drive, uint64_t seed) {
  const Path route = drive.route == "sinkhole-tour" ? sinkhole_tour(seed) : read_route(drive.route);
  return drive.length ? head_of(route, *drive.length) : route;
}

}  // namespace

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

Facts run_drive_benchmark(const Request& request, const Drive& drive) {
  const Settings settings =
      simulation_settings_from(request, {assignment_of("explore.dynamics=ideal")});
  const tbb::global_control threads = use_processors(settings);
  const std::unique_ptr<World> world = world_of(settings);
  RouteFlight flight(*world, simulator_config_of(settings), route_of(drive, settings.slam.seed));
  const Simulator& simulator = flight.simulator();
  Slam slam(settings.slam);

  const Stopwatch watch;
  Fact::Numbers update_ms;
  Fact::Numbers memory;
  std::vector<double> each_ms;
  for (int lap = 0; lap < drive.laps; ++lap) {
    double seconds = 0;
    double scans = 0;
    flight.fly_lap([&](const Frame& frame) {
      const Stopwatch update;
      slam.update(frame);
      seconds += each_ms.emplace_back(1e3 * update.seconds()) / 1e3;
      ++scans;
    });
    update_ms.push_back(1e3 * seconds / scans);
    memory.push_back(peak_megabytes());
  }
  slam.finish();

  const auto scans = paired_by_time(slam.trajectory(), simulator.truth(), 1e-6);
  if (!request.out.empty()) {
    write_tum(FilePath(request.out) / "trajectory.tum", slam.trajectory());
    write_tum(FilePath(request.out) / "truth.tum", simulator.truth());
  }
  constexpr size_t kPoseSamples = 2000;
  constexpr double kLostBeyond = 1;  // m
  const double error = trajectory_error(scans).rms;
  const PosePair& last = scans.back();
  return {{"path_m", path_length(simulator.truth())},
          {"scans", scans.size()},
          {"collisions", simulator.collisions()},
          {"ate_m", error},
          {"lost", error > kLostBeyond ? 1 : 0},
          {"loop_error_m", (last.estimate.translation() - last.truth.translation()).norm()},
          {"nees", nees_of(Belief(slam).pose_samples(kPoseSamples), last.truth)},
          {"odometry_ate_m",
           trajectory_error(paired_by_time(simulator.odometry(), simulator.truth(), 1e-6)).rms},
          {"segments", slam.segment_count()},
          {"loop_closures", slam.loop_closure_count()},
          {"false_closures", count_false_closures(slam, scans)},
          {"tracking_losses", slam.losses().size()},
          {"update_ms_p99", percentile(each_ms, 0.99)},
          {"update_ms_mean",
           std::reduce(each_ms.begin(), each_ms.end()) / static_cast<double>(each_ms.size())},
          {"update_ms_by_lap", update_ms},
          {"peak_mb_by_lap", memory},
          {"wall_s", watch.seconds()}};
}

}  // namespace cenote
