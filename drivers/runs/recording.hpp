#pragma once

#include "cenote/drivers/bags/recorder.hpp"
#include "cenote/drivers/files/sonar_table.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// Throws `InputError` if `--record` cannot be done.
void check_recording(const Request& request, const Settings& settings);

/// A bag or a sonar's table, once it is open. The run is worth more than its recording, so a
/// failure to write only ends this.
class Recording {
 public:
  void open(const FilePath& path);
  void add(const Frame& frame);
  void close();

 private:
  std::unique_ptr<Recorder> bag_;
  std::unique_ptr<SonarTableWriter> table_;
};

}  // namespace cenote
