#pragma once

#include <tbb/global_control.h>

#include "cenote/autonomy/internal/robot_access.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/results/imu_report.hpp"
#include "cenote/drivers/results/reporter.hpp"
#include "cenote/drivers/results/scene.hpp"
#include "cenote/drivers/runs/checkpoint_timer.hpp"
#include "cenote/drivers/runs/interruption.hpp"
#include "cenote/drivers/runs/robot_controls.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/drivers/settings/processors.hpp"

namespace cenote {

/// What a command adds to a run's report.
struct ReportContent {
  std::string title;
  std::vector<Track> references = {};  ///< each is also written as LABEL.tum
  std::vector<Decision> decisions = {};
  std::vector<double> plan_ms = {};
};

/// What every SLAM run has in common: its threads, its clock, its checkpoints and its folder.
class Run {
 public:
  /// Checks the output folder before any work is done. With `saved`, SLAM goes on from there.
  Run(const Request& request, Settings settings, RunRecord record, SavedRun* saved);

  /// The robot only maps, unless it is told to explore.
  Robot& robot() { return robot_; }
  Slam& slam() { return slam_; }
  RobotControls& controls() { return *controls_; }
  const Reporter* reporter() const { return reporter_; }
  const FilePath& folder() const { return folder_; }
  size_t scans() const { return record_.update_ms.size(); }
  const std::vector<double>& update_ms() const { return record_.update_ms; }
  double last_time() const { return record_.last_time; }
  size_t next_scan() const { return record_.next_scan; }
  double wall_seconds() const { return record_.wall_seconds + wall_.seconds(); }

  /// For a live run, whose first fix comes after it has begun.
  void set_gps_origin(const std::vector<double>& origin);

  /// Makes the first checkpoint. `own_state` is the command's part of each.
  void begin(std::function<ReportContent()> report_content,
             std::function<void(Archive&)> own_state = {});
  RobotStep step(Frame frame);
  /// Writes the state, and the trajectory and map as they stand.
  void save();
  /// A checkpoint that cannot be written gets a warning, and the run goes on.
  void checkpoint_if_due();
  /// Makes the last checkpoint, and then solves the graph to the end.
  void end(bool has_ended);

  /// Writes the folder, with `extra` added to its summary, and returns that summary. `tables` are
  /// file names and texts.
  Facts finish(const Facts& extra,
               const std::vector<std::pair<std::string, std::string>>& tables = {});

 private:
  void checkpoint();
  Scene scene_with(Octree map);
  Facts write_reading_results(Scene& scene);
  Facts write_changes(Scene& scene) const;
  Facts common_facts(const Scene& scene) const;

  Stopwatch wall_;
  Settings settings_;
  RunRecord record_;
  FilePath folder_;
  tbb::global_control threads_;
  Interruption interruption_;
  Robot robot_;
  Slam& slam_ = robot_.slam();
  const Reporter* reporter_;
  std::unique_ptr<Viewer> viewer_;
  std::optional<RobotControls> controls_;
  std::optional<Octree> earlier_map_;
  std::function<ReportContent()> report_content_;
  std::function<void(Archive&)> own_state_;
  std::optional<Backdrop> backdrop_;
  ImuWarnings imu_warnings_;
  CheckpointTimer checkpoints_{settings_.checkpoint_seconds};
  std::optional<std::system_error> checkpoint_failure_;
};

Facts facts_of(const MapStatistics& statistics);

}  // namespace cenote
