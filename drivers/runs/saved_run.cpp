#include "cenote/drivers/runs/saved_run.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/segslam/slam.hpp"

namespace cenote {
namespace {

FilePath state_path_of(const FilePath& run) {
  if (!is_directory(run)) return run;
  if (!exists(run / kStateName)) throw InputError(run, fmt::format("holds no {}", kStateName));
  return run / kStateName;
}

}  // namespace

void RunRecord::archive(Archive& archive) {
  archive(command, settings, first_scan, log_fingerprint, next_scan, last_time, has_ended,
          wall_seconds, update_ms);
  if (archive.version() >= 2) archive(particles_summed, history);
}

SavedRun::SavedRun(const FilePath& run) : path_(state_path_of(run)), file_(path_) {
  file_.archive()(record_);
  // A run with no summary was killed while writing its results, so it has not ended.
  record_.has_ended = record_.has_ended && exists(path_.parent_path() / "summary.json");
  assignments_ = parse_toml(record_.settings, path_);
}

Settings SavedRun::settings() const { return settings_from({}, assignments_); }

Slam SavedRun::load_slam(const SlamConfig& config) {
  if (record_.is_of_team())
    throw InputError(path_, "holds a whole team, where one robot's run is needed");
  Slam slam(config);
  SlamArchive::archive(file_.archive(), slam);
  return slam;
}

void SavedRun::reconcile(Settings& settings, std::vector<std::string> fixed) const {
  Settings saved = this->settings();
  if (settings.slam.resolution == 0) settings.slam.resolution = saved.slam.resolution;
  if (settings.slam.max_range == 0) settings.slam.max_range = saved.slam.max_range;
  if (!settings.slam.motion) settings.slam.motion = saved.slam.motion;
  if (!saved.slam.weighing) saved.slam.weighing = Weighing::matching;  // Version 1 had no other.
  if (!settings.slam.weighing) settings.slam.weighing = saved.slam.weighing;
  fixed.insert(fixed.end(), {"map.resolution", "slam.motion", "slam.method", "slam.weighing"});
  const Fields before = fields_of(saved);
  const Fields after = fields_of(settings);
  for (size_t i = 0; i < after.size(); ++i) {
    const auto covers = [&](const std::string& start) { return after[i].key.starts_with(start); };
    if (std::ranges::none_of(fixed, covers) || value_text(before[i]) == value_text(after[i]))
      continue;
    throw InputError(path_, fmt::format("was run with {} = {}, so it cannot go on with {}",
                                        after[i].key, value_text(before[i]), value_text(after[i])));
  }
}

FilePath folder_of(const SavedRun* saved) {
  return saved != nullptr ? absolute(saved->path()).parent_path() : FilePath();
}

std::vector<Assignment> assignments_of(const SavedRun* saved) {
  return saved != nullptr ? saved->assignments() : std::vector<Assignment>();
}

std::unique_ptr<SavedRun> run_to_resume(const Request& request) {
  if (request.resume.empty()) return nullptr;
  // A run that has yet to begin is no error, so that a supervisor can always give one command.
  const FilePath run = request.resume;
  if (run == request.out && (!exists(run) || (is_directory(run) && !exists(run / kStateName))))
    return nullptr;
  return std::make_unique<SavedRun>(run);
}

}  // namespace cenote
