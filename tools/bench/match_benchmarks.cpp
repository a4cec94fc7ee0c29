#include "cenote/tools/bench/match_benchmarks.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/drivers/sim/spinning_laser.hpp"
#include "cenote/match/internal/match_input.hpp"

namespace cenote {
namespace {

Pose read_transform(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  if (table.numbers.size() != 16) throw InputError(path, "expected four rows of four numbers");
  return perturbed(Pose(Eigen::Matrix4d(table.numbers.data()).transpose()), Vector6::Zero());
}

}  // namespace

std::vector<Facts> run_match_benchmark(const Request& request) {
  constexpr int kBearings = 8;
  constexpr double kYawForAMetre = radians(5);
  const Settings settings = settings_from(request);
  const tbb::global_control threads = use_processors(settings);
  std::array<Frame, 2> frames;
  for (size_t i = 0; i < frames.size(); ++i) frames[i].scan = read_cloud(request.inputs[i]).scan();
  const Pose truth = read_transform(request.inputs[2]);
  const SlamConfig config = with_defaults_from(settings.slam, frames);
  const Octree source =
      match_input_of(frames[0].scan, Pose::Identity(), config.resolution, config.max_range).map;
  const Octree target =
      match_input_of(frames[1].scan, Pose::Identity(), config.resolution, config.max_range).map;
  const double reach = target.bounds().sizes().maxCoeff() / 3;
  std::vector<Facts> columns;
  for (const std::string name : {"search", "point-to-plane", "binned-icp", "isosurface-icp",
                                 "lucas-kanade", "lucas-kanade-regions"}) {
    const auto method = static_cast<MatchMethod>(columns.size());
    const auto match_from = [&](const Pose& guess) {
      return match_by(method, target, source, guess, {reach, reach / 4, kPi}, *config.motion,
                      config.seed);
    };
    const Stopwatch watch;
    const Vector6 error = difference(match_from(Pose::Identity()).alignment.map_from_scan, truth);
    Facts& facts = columns.emplace_back(Facts{{"method", name},
                                              {"ms", 1e3 * watch.seconds()},
                                              {"error_m", error.head<3>().norm()},
                                              {"error_deg", degrees(error.tail<3>().norm())}});
    int wrongly_accepted = 0;
    for (const double offset : {0.25, 0.5, 1.0, 2.0, 4.0, 8.0}) {
      int found = 0;
      for (int i = 0; i < kBearings; ++i) {
        const double bearing = 2 * kPi * i / kBearings;
        Vector6 change;
        change << std::cos(bearing), std::sin(bearing), 0, 0, 0,
            i % 2 == 0 ? kYawForAMetre : -kYawForAMetre;
        const MapMatch match = match_from(perturbed(truth, offset * change));
        const Vector6 left = difference(match.alignment.map_from_scan, truth);
        found += left.head<3>().norm() < 0.1 && left.tail<3>().norm() < radians(1) ? 1 : 0;
        wrongly_accepted += match.is_accepted() && !is_same_place(match.alignment.map_from_scan,
                                                                  truth, config.resolution)
                                ? 1
                                : 0;
      }
      facts.emplace_back(fmt::format("of_{}_from_{:g}_m", kBearings, offset), found);
    }
    facts.push_back({"wrongly_accepted", wrongly_accepted});
  }
  return columns;
}

std::vector<Facts> run_calibration_benchmark(const Request& request, int seeds) {
  const Settings settings = settings_from(request, {assignment_of("explore.world=garage")});
  const BuiltInWorld* built_in = built_in_world(settings.explore.world);
  if (built_in == nullptr) throw InputError(settings.explore.world, "is not a built-in world");
  const std::unique_ptr<World> world = world_of(settings);
  std::vector<Facts> columns;
  for (const bool corrects_skew : {true, false}) {
    std::vector<double> shift_errors;
    std::vector<double> turn_errors;
    int accepted = 0;
    for (int seed = 0; seed < seeds; ++seed) {
      Random random(seed, Stream::start);
      Vector6 offsets = shift_and_turn(0.05, radians(2));
      for (double& part : offsets) part *= random.uniform(-1, 1);
      const Pose truth = perturbed(Pose::Identity(), offsets);
      const Pose hub = level_pose(Vector3(built_in->start.data()), random.uniform(-kPi, kPi));
      const std::vector<SpinReading> readings =
          spin_readings(*world, hub, truth, {static_cast<uint64_t>(seed), Stream::sensor});
      if (seed == 0 && corrects_skew && !request.record.empty())
        write_spin_table(request.record, readings);
      const SpinCalibration found = calibrate_spin(beams_of(readings, corrects_skew));
      // The truth, less its turn about the axis and its shift along it.
      const Pose observable = Eigen::AngleAxisd(-offsets[3], Vector3::UnitX()) * truth;
      const Vector6 error = difference(found.mount_from_laser, observable);
      shift_errors.push_back(error.segment<2>(1).norm());
      turn_errors.push_back(degrees(error.tail<2>().norm()));
      accepted += found.refusal.empty() ? 1 : 0;
    }
    columns.push_back({{"corrects_skew", corrects_skew},
                       {"accepted", accepted},
                       {"median_error_m", percentile(shift_errors, 0.5)},
                       {"worst_error_m", percentile(shift_errors, 1)},
                       {"median_error_deg", percentile(turn_errors, 0.5)},
                       {"worst_error_deg", percentile(turn_errors, 1)}});
  }
  return columns;
}

}  // namespace cenote
