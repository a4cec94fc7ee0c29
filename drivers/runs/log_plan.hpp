#pragma once

#include "cenote/drivers/checks/finding.hpp"
#include "cenote/drivers/files/log.hpp"
#include "cenote/drivers/runs/saved_run.hpp"

namespace cenote {

constexpr double kLongestPause = 2;  ///< s between the parts of one recording

/// Which scans of which log a replay takes, and with what settings.
struct LogPlan {
  Settings settings;
  std::unique_ptr<Log> log;
  std::vector<Finding> findings;
  size_t end = 0;  ///< one past the last scan
  RunRecord record{"replay"};
  bool starts_anywhere = false;  ///< the first scan has nothing to do with the saved run's last

  /// One frame, with the odometry that the settings ask for. `is_first` is for the first of a run.
  Frame frame(size_t index, bool is_first) const;
  /// Says what was chosen and found.
  /// After the one time, up to and including the other. The times must rise from call to call.
  Readings readings_between(double after, double until) const;
  /// With their readings since `after`.
  std::vector<Frame> teammates_frames(size_t index, double after) const;
  void announce() const;
};

/// With a saved run, the same log goes on where that stopped, and any other extends its map.
LogPlan plan_of(const Request& request, const SavedRun* saved);

/// A run from its start, on these defaults, with nothing left to be chosen.
LogPlan fresh_plan_of(const Request& request, std::vector<Assignment> defaults = {});

LogOptions log_options_of(const Settings& settings);

}  // namespace cenote
