#pragma once

#include "cenote/drivers/files/log.hpp"
#include "cenote/tools/cli/saved_run.hpp"

namespace cenote {

/// Which scans of which log a replay takes, and with what settings.
struct LogPlan {
  Settings settings;
  std::unique_ptr<Log> log;
  size_t end = 0;  ///< one past the last scan
  RunRecord record{"replay"};
  bool starts_anywhere = false;  ///< the first scan has nothing to do with the saved run's last
};

/// With a saved run, the same log goes on where that stopped, and any other extends its map.
LogPlan plan_of(const Request& request, const SavedRun* saved);

LogOptions log_options_of(const Settings& settings);

}  // namespace cenote
