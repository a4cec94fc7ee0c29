#include "cenote/drivers/commands/relocation.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/runs/interruption.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/drivers/sim/seabed.hpp"

namespace cenote {
namespace {

// A start with the errors that a compass and an old position fix would leave.
StartGuess wrong_idea_of(const Pose& truth, double error, uint64_t seed) {
  constexpr double kCompassSigma = radians(3);
  Random random(seed, Stream::start);
  const Vector3 offset =
      level_pose(Vector3::Zero(), random.uniform(-kPi, kPi)) * Vector3(error, 0, 0);
  return {truth.translation() + offset, yaw_of(truth) + kCompassSigma * random.normal(), error};
}

}  // namespace

LocalizerConfig localizer_config_of(const Settings& settings,
                                    const std::optional<StartGuess>& start) {
  const SlamConfig& slam = settings.slam;
  return {slam.filter,    slam.motion.value(),        slam.weighing == Weighing::casting,
          slam.max_range, radians(slam.beam_degrees), slam.seed,
          start};
}

double start_error_of(const Settings& settings, double resolution) {
  return settings.localize.start_error > 0 ? settings.localize.start_error : 10 * resolution;
}

Octree read_prior(const std::string& path) {
  Octree map = read_map(path);
  if (map.statistics().occupied_voxels == 0)
    throw InputError(path, "the map has no surfaces to localise by");
  return map;
}

Facts Relocation::facts() const {
  return {
      {"converged", has_converged}, {"localization_s", seconds}, {"localization_error_m", error}};
}

void Relocation::archive(Archive& archive) {
  archive(has_converged, doubt, map_from_odometry, seconds, error);
}

Relocation relocate(Simulator& simulator, const World& world, const Settings& settings) {
  const SlamConfig& slam = settings.slam;
  const std::string& name = settings.localize.map;
  const Octree prior =
      name == "chart" ? chart_of(world, 2 * slam.resolution, slam.seed) : read_prior(name);
  const StartGuess guess = wrong_idea_of(simulator.truth().front().pose,
                                         start_error_of(settings, prior.resolution()), slam.seed);
  const std::unique_ptr<Localizer> localizer =
      make_localizer(prior, localizer_config_of(settings, guess));
  ActiveLocalizer active_localizer(prior, settings.explorer, slam.resolution,
                                   settings.localize.headings, slam.seed);
  const double limit = settings.explorer.time_limit;
  Relocation result;
  while (true) {
    Frame frame = simulator.sense();
    const Pose map_from_body = localizer->update(frame).map_from_body;
    const std::optional<VelocityCommand> command =
        active_localizer.plan(frame, *localizer, simulator.period());
    if (command && !Interruption::is_requested() && (limit == 0 || frame.time < limit)) {
      result.frames.push_back(std::move(frame));
      simulator.step(*command);
      continue;
    }
    result.has_converged = localizer->is_converged();
    result.doubt = localizer->doubt();
    result.map_from_odometry = map_from_body * frame.odometry_from_body->inverse();
    result.seconds = frame.time;
    result.error =
        (map_from_body.translation() - simulator.truth().back().pose.translation()).norm();
    result.decisions = active_localizer.decisions();
    return result;
  }
}

}  // namespace cenote
