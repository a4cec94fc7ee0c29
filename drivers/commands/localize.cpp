#include <fmt/core.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/commands/landmark_localization.hpp"
#include "cenote/drivers/commands/relocation.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/runs/progress.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings_text.hpp"

namespace cenote {
namespace {

// A localiser holds little, so a run is resumed by doing it again.
std::vector<Assignment> settings_to_resume(const Request& request) {
  if (request.resume.empty()) return {};
  const FilePath folder = request.resume;
  if (!exists(folder / "localization.csv")) {
    if (request.resume == request.out) return {};
    throw InputError(folder, "holds no localisation to resume");
  }
  std::vector<Assignment> saved = read_toml(folder / "config.toml");
  if (std::get<std::string>(value_of(read_facts(folder / "summary.json"), "stop_reason")) ==
      "complete")
    saved.push_back({"replay.last", "-1", folder});
  return saved;
}

std::optional<StartGuess> start_guess_of(const Settings& settings) {
  const std::vector<double>& numbers = settings.localize.start;
  if (numbers.empty()) return std::nullopt;
  if (numbers.size() != 3 && numbers.size() != 4)
    throw InputError("--start", "expected x,y,z or x,y,z,yaw");
  return StartGuess{Vector3(numbers.data()),
                    numbers.size() == 4 ? std::optional(numbers[3]) : std::nullopt,
                    start_error_of(settings, settings.slam.resolution)};
}

class LocalizeRun {
 public:
  LocalizeRun(LogPlan plan, Octree map)
      : plan_(std::move(plan)),
        map_(std::move(map)),
        first_(plan_.settings.replay.first),
        localizer_(make_localizer(
            map_, localizer_config_of(plan_.settings, start_guess_of(plan_.settings)))) {}

  /// Returns whether it reached the end.
  bool follow_log() {
    Progress progress;
    for (size_t scan = first_; scan < plan_.end; ++scan) {
      const Frame frame = plan_.frame(scan, scan == first_);
      const bool was_converged = localizer_->is_converged();
      const Stopwatch watch;
      const Vector3 position = localizer_->update(frame).map_from_body.translation();
      update_ms_.push_back(1e3 * watch.seconds());
      if (localizer_->is_converged() && !was_converged)
        fmt::print(stderr, "converged at scan {}, at {:.2f},{:.2f},{:.2f}\n", scan, position.x(),
                   position.y(), position.z());
      if (was_converged && !localizer_->is_converged())
        warn(fmt::format("lost at scan {}: {}", scan, localizer_->doubt()));
      if (Interruption::is_requested()) return false;
      if (progress.is_due())
        progress.show(
            static_cast<double>(scan - first_) / static_cast<double>(plan_.end - first_),
            fmt::format("scan {} of {}, {}", scan - first_, plan_.end - first_, verdict()));
    }
    return true;
  }

  Facts write(const FilePath& folder, const std::string& stop_reason, const Reporter* reporter) {
    constexpr std::array kStatuses{"lost", "hindsight", "converged"};
    Trajectory trajectory;
    Trajectory placed;
    std::string table = "scan,time_s,x,y,z,yaw,verdict\n";
    for (const auto& [time, pose, status] : localizer_->path()) {
      table += fmt::format("{},{:.6f},{:.3f},{:.3f},{:.3f},{:.4f},{}\n", first_ + trajectory.size(),
                           time, pose(0, 3), pose(1, 3), pose(2, 3), yaw_of(pose),
                           kStatuses.at(static_cast<size_t>(status)));
      trajectory.push_back({time, pose});
      if (status != LocalizationStatus::lost) placed.push_back({time, pose});
    }
    remove_extras(folder);
    remove(folder / kStateName);
    write_tum(folder / "trajectory.tum", trajectory);
    write_file(folder / "localization.csv", table);
    write_file(folder / "config.toml", toml_of(fields_of(plan_.settings)));
    Facts summary = facts(stop_reason);
    if (reporter != nullptr) {
      const std::string title = FilePath(plan_.settings.replay.log).filename();
      const std::string caption =
          fmt::format("{}; {} of {} scans placed", verdict(), placed.size(), trajectory.size());
      write_file(folder / "map.png",
                 reporter->picture(map_, {{"localised", placed}}, {}, title, caption));
      write_file(folder / "report.html",
                 reporter->page({title, map_, {{"estimate", placed}}, summary}));
    }
    write_file(folder / "summary.json", json_of(summary));
    summary.emplace_back("out", folder.string());
    return summary;
  }

 private:
  std::string verdict() const { return localizer_->is_converged() ? "converged" : "lost"; }

  Facts facts(const std::string& stop_reason) const {
    const std::vector<LocalizedPose>& path = localizer_->path();
    Facts summary{{"converged", localizer_->is_converged()},
                  {"verdict", verdict()},
                  {"reason", localizer_->is_converged() ? "the scans agree with the map"
                                                        : localizer_->doubt()}};
    if (localizer_->is_converged())
      append(summary, {{"position", list_of(path.back().map_from_body.translation())},
                       {"yaw", yaw_of(path.back().map_from_body)}});
    if (const auto found =
            std::ranges::find(path, LocalizationStatus::converged, &LocalizedPose::status);
        found != path.end())
      summary.push_back({"first_converged_scan", first_ + (found - path.begin())});
    append(summary, {{"stop_reason", stop_reason},
                     {"scans", path.size()},
                     {"converged_scans", std::ranges::count(path, LocalizationStatus::converged,
                                                            &LocalizedPose::status)},
                     {"tracking_losses", localizer_->losses()},
                     {"segments", 0},
                     {"loop_closures", 0},
                     {"resolution", map_.resolution()},
                     {"entropy_bits", map_.statistics().entropy_bits},
                     {"update_ms_p50", percentile(update_ms_, 0.5)},
                     {"update_ms_p99", percentile(update_ms_, 0.99)},
                     {"wall_s", wall_.seconds()}});
    append(summary, diagnostics());
    return summary;
  }

  Stopwatch wall_;
  LogPlan plan_;
  Octree map_;
  size_t first_;
  std::unique_ptr<Localizer> localizer_;
  std::vector<double> update_ms_;
};

}  // namespace

Facts localize(const Request& request) {
  std::vector<Assignment> defaults = settings_to_resume(request);
  const FilePath resumed = defaults.empty() ? "" : request.resume;
  const Settings given = settings_from(request, defaults);
  if (given.localize.map.empty() || given.replay.log.empty())
    throw InputError("localize needs a MAP and a LOG");
  const tbb::global_control threads = use_processors(given);
  if (const FilePath landmarks = landmark_map_of(given); !landmarks.empty())
    return localize_among_landmarks(request, landmarks);
  if (given.localize.refines) throw InputError("--refine", "needs a map of landmarks");
  const Octree map = read_prior(given.localize.map);
  if (given.slam.resolution != 0 && std::abs(given.slam.resolution / map.resolution() - 1) > 1e-6)
    throw InputError("--resolution", fmt::format("the map's voxels are {:g} m, and cannot change",
                                                 map.resolution()));
  defaults.push_back({"map.resolution", fmt::format("{}", map.resolution()), given.localize.map});
  LogPlan plan = fresh_plan_of(request, defaults);
  plan.settings.localize.map = lasting_path(given.localize.map);
  if (!plan.log->has_scans)
    throw InputError(given.replay.log, "has no scans, so it needs a map of landmarks");
  plan.announce();
  LocalizeRun run(std::move(plan), map);

  const FilePath folder = claimed_folder(request, "localize", resumed);
  const FilePath map_path = lasting_path(given.localize.map);
  if (equivalent(folder, is_directory(map_path) ? map_path : map_path.parent_path()) &&
      (exists(folder / "map.bt") || exists(folder / kStateName)))
    throw InputError(folder, "holds the map, which this run would remove; choose another --out");
  const Interruption interruption;
  try {
    return run.write(folder, run.follow_log() ? "complete" : "interrupted", request.reporter);
  } catch (const InputError& error) {
    throw PartialRun(error, run.write(folder, "bad_input", request.reporter));
  }
}

}  // namespace cenote
