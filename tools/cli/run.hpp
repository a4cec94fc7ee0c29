#pragma once

#include <tbb/global_control.h>

#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/tools/cli/facts.hpp"
#include "cenote/tools/cli/interruption.hpp"
#include "cenote/tools/cli/settings.hpp"
#include "cenote/tools/report/map_picture.hpp"

namespace cenote {

/// What every SLAM run has in common: its threads, its clock and its folder of results.
class Run {
 public:
  /// Checks the output folder before any work is done, but leaves an earlier run there untouched.
  Run(const Request& request, Settings settings, const std::string& command, size_t first_scan = 0);

  Slam& slam() { return slam_; }
  size_t scans() const { return update_ms_.size(); }
  double wall_seconds() const { return wall_.seconds(); }
  void update(const Frame& frame);

  /// Writes the folder, with `extra` added to its summary, and returns that summary. Each of
  /// `references` is written as LABEL.tum and drawn in the picture. `tables` are file names and
  /// texts.
  Facts finish(const std::string& title, const Facts& extra,
               const std::vector<Track>& references = {},
               const std::vector<std::pair<std::string, std::string>>& tables = {});

 private:
  Stopwatch wall_;
  Settings settings_;
  size_t first_scan_;  // in the log, for messages

  FilePath folder_;
  tbb::global_control threads_;
  Interruption interruption_;
  Slam slam_;
  std::vector<double> update_ms_;
};

tbb::global_control thread_limit(const Settings& settings);

/// A path as it should stand in config.toml, so that the run can be repeated from anywhere.
std::string lasting_path(const std::string& path);

Facts facts_of(const MapStatistics& statistics);

}  // namespace cenote
