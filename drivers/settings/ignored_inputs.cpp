#include "cenote/drivers/settings/ignored_inputs.hpp"

#include <set>
#include <sstream>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {
namespace {

std::set<std::string> ignored_by(const ReplaySettings& replay) {
  std::set<std::string> names;
  std::istringstream list(lower_case(replay.ignore));
  for (std::string name; std::getline(list >> std::ws, name, ',');)
    names.insert(name.substr(0, name.find_last_not_of(' ') + 1));
  return names;
}

}  // namespace

void switch_off_ignored(ReplaySettings& replay) {
  for (const std::string& name : ignored_by(replay)) {
    if (name == "odometry") {
      replay.odometry = "none";
    } else if (name == "imu") {
      replay.imu_topic = "none";
    } else if (name == "gps") {
      replay.fixes = "none";
    } else if (name == "ranges") {
      replay.ranges = "none";
    } else if (name == "sightings") {
      replay.landmarks = "none";
    } else if (name == "images") {
      replay.camera_topic = "none";
    } else if (name == "beacons") {
      replay.beacon_survey = "none";
    } else if (name == "landmarks") {
      replay.landmark_survey = "none";
    } else if (name != "heights") {
      throw InputError(
          "--ignore",
          in_quotes(name) +
              " is not odometry, imu, gps, ranges, sightings, heights, images, beacons or "
              "landmarks");
    }
  }
}

void drop_ignored(const ReplaySettings& replay, Frame& frame) {
  if (replay.ignore.empty()) return;
  const std::set<std::string> ignored = ignored_by(replay);
  if (ignored.contains("heights")) frame.readings.heights.clear();
  if (!ignored.contains("beacons")) return;
  for (RadioRange& range : frame.readings.ranges) range.beacon.reset();
}

}  // namespace cenote
