#include "cenote/drivers/runs/recording.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {

void check_recording(const Request& request, const Settings& settings) {
  if (request.record.empty()) return;
  const std::string extension = extension_of(request.record);
  if (extension != ".mcap" && (extension != ".csv" || settings.sensor.beam_degrees == 0))
    throw InputError("--record", "expected a file that ends in .mcap, or for a sonar in .csv");
  if (!request.resume.empty() && exists(FilePath(request.record)))
    throw InputError(request.record, "already exists; record the rest of the run to another file");
}

void Recording::open(const FilePath& path) {
  if (extension_of(path) == ".csv") {
    table_ = std::make_unique<SonarTableWriter>(path);
  } else {
    bag_ = std::make_unique<Recorder>(path);
  }
}

void Recording::add(const Frame& frame) {
  try {
    if (bag_) bag_->add(frame);
    if (table_) table_->add(frame);
  } catch (const std::system_error& error) {
    warn(fmt::format("{}; the recording ends here", error.what()));
    *this = {};
  }
}

void Recording::close() {
  if (bag_) bag_->close();
  if (table_) table_->close();
}

}  // namespace cenote
