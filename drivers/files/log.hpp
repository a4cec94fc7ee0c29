#pragma once

#include <functional>
#include <memory>

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/files/raw_frame.hpp"
#include "cenote/drivers/files/reading_table.hpp"

namespace cenote {

/// What the user may have to say about a log. Whatever is left empty is chosen.
struct LogOptions {
  FilePath poses = {};                   ///< gives each scan's odometry
  std::vector<std::string> topics = {};  ///< of a bag's range sensors
  std::string odometry_topic = {};       ///< or "tf" or "none"
  std::vector<double> camera = {};       ///< fx, fy, cx, cy of a folder's depth images
  double depth_scale = 0;                ///< the units of 16-bit depths in a metre
  bool may_flatten = true;               ///< a level laser's poses may lose their height and tilt
  std::string fixes = {};                ///< a file, a topic or "none"
  std::string imu_topic = {};            ///< or "none"
  std::string ranges = {};               ///< a file, a topic or "none"
  std::string sightings = {};            ///< likewise
  std::string body = {};  ///< the frame to give poses of, if tf joins it to the one that is chosen
  InputConfig input = {};
  GpsConfig gps = {};
  std::string camera_topic = {};  ///< of images to track features in, or "none"
  // Tables of places, or "none".
  std::string beacons = {};
  std::string landmarks = {};
  std::string antennas = {};
  std::string robot = {};     ///< the one to take, of a team's log
  bool has_no_scans = false;  ///< or they are to be left out
  bool awaits_scans = false;  ///< on the network, where they may be yet to come

  const std::string& source_of(ReadingKind kind) const {
    return kind == ReadingKind::range ? ranges : sightings;
  }
  /// The topic that it names, or else the usual one.
  std::string topic_of(ReadingKind kind) const {
    if (!source_of(kind).empty()) return FilePath("/") / source_of(kind);
    return kReadingTopics.at(static_cast<size_t>(kind)).second;
  }
};

/// What a log's names and times suggest, for the checks to weigh.
struct LogHints {
  bool is_optical = false;  ///< the body's frame is a camera's: z forward and y down
  bool has_unnamed_optics =
      false;                     ///< the sensor is mounted by tf, and its frame not called optical
  bool is_imu_unplaced = false;  ///< tf does not say how it is mounted
  bool is_odometry_named_ned = false;  ///< by its frame
  /// s by which the odometry's stamps are ahead of the scans', going by when each was logged.
  double logged_clock_difference = 0;
};

/// A recorded sequence of frames. Only the part around the last frame asked for is held in memory.
class Log {
 public:
  virtual ~Log() = default;
  virtual std::string format() const = 0;
  virtual size_t size() const = 0;
  /// Applies only the format and the clock of the odometry in `how`. Fastest in rising order.
  /// Throws `InputError` if that part of the log is damaged.
  virtual RawFrame read(size_t index, const InputConfig& how) = 0;

  Frame frame(size_t index) { return corrected(read(index, input), input); }
  /// As `frame`, but with no repair of odometry, which would mean reading all of it up to there.
  Frame sample(size_t index) {
    InputConfig unrepaired = input;
    unrepaired.odometry.repairs_jumps = false;
    return corrected(read(index, unrepaired), unrepaired);
  }

  InputConfig input;
  LogHints hints;
  bool has_times = true;           ///< if not, the frames are numbered
  std::vector<std::string> notes;  ///< what was chosen, for people
  std::vector<std::string> warnings;
  bool has_scans = true;
  std::vector<std::string> tables;  ///< that were found in its folder, and are used

  ReadingTable readings;  ///< Frames come without them
  /// Tracks a bag's images up to a time, which must rise from call to call.
  std::function<std::vector<FeatureImage>(double)> track_images;
  std::vector<PositionFix> fixes;  ///< `open_log` hands them to the frames
  GpsConfig gps;                   ///< with the origin that those are from

  /// Of a team's log: its own robot's name, and the others' logs, whose frames have the same times.
  std::string robot;
  std::vector<std::shared_ptr<Log>> teammates;
};

}  // namespace cenote
