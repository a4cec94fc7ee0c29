#include "cenote/drivers/bags/open_log.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/bag_log.hpp"
#include "cenote/drivers/files/carmen_log.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/odometry_repair.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/scan_folder.hpp"
#include "cenote/drivers/files/scanless_folder.hpp"
#include "cenote/drivers/files/sensor_tables.hpp"
#include "cenote/drivers/files/sonar_table.hpp"
#include "cenote/drivers/files/table_folder.hpp"

namespace cenote {
namespace {

class WrappedLog : public Log {
 public:
  explicit WrappedLog(std::shared_ptr<Log> log) : Log(*log), log_(std::move(log)) {}
  std::string format() const override { return log_->format(); }
  size_t size() const override { return log_->size(); }

 protected:
  std::shared_ptr<Log> log_;
};

// Its table's poses stand in for the log's own odometry, which is left only to de-skew the scans.
class LogWithPoses : public WrappedLog {
 public:
  LogWithPoses(std::unique_ptr<Log> log, PoseFile file, const FilePath& path)
      : WrappedLog(std::move(log)),
        path_(path),
        has_a_pose_each_(file.poses.size() == size()),
        gives_times_(has_a_pose_each_ && file.has_times),
        table_(has_a_pose_each_ ? std::move(file.poses) : by_time(std::move(file.poses)), path,
               file.has_times) {
    hints.is_odometry_named_ned = false;
    hints.logged_clock_difference = 0;
  }

  RawFrame read(size_t index, const InputConfig& how) override {
    RawFrame raw = log_->read(index, {.odometry = {.repairs_jumps = false}});
    const Trajectory& poses = table_.in(how.odometry);
    if (gives_times_) set_time(raw, poses[index].time);
    const double time = raw.frame.time + (how.odometry_clock.empty() ? 0 : how.odometry_clock[0]);
    raw.frame.odometry_from_body =
        has_a_pose_each_ ? poses[index].pose : pose_at(poses, time, index);
    return raw;
  }

 private:
  static Trajectory by_time(Trajectory poses) {
    std::ranges::stable_sort(poses, {}, &StampedPose::time);
    return poses;
  }

  static void set_time(RawFrame& raw, double time) {
    const double change = time - std::exchange(raw.frame.time, time);
    for (ImuSample& sample : raw.frame.imu) sample.time += change;
  }

  Pose pose_at(const Trajectory& poses, double time, size_t index) const {
    constexpr double kHeldFor = 1;  // s beyond either end
    if (time < poses.front().time - kHeldFor || time > poses.back().time + kHeldFor)
      throw InputError(
          path_,
          fmt::format("its {} poses span {:.3f} to {:.3f} s, but scan {} of {} is at "
                      "{:.3f} s. If their clocks differ, set input.odometry_clock",
                      poses.size(), poses.front().time, poses.back().time, index, size(), time));
    return cenote::pose_at(poses, time);
  }

  FilePath path_;
  bool has_a_pose_each_;
  bool gives_times_;
  OdometryTable table_;
};

// A fix goes with the scan that is nearest in time, if that is within a second.
class LogWithFixes : public WrappedLog {
 public:
  LogWithFixes(std::shared_ptr<Log> log, const FilePath& path) : WrappedLog(std::move(log)) {
    const double first = log_->sample(0).time;
    const double last = size() > 1 ? log_->sample(size() - 1).time : first;
    reach_ =
        std::min((last - first) / static_cast<double>(std::max<size_t>(size() - 1, 1)) / 2, 1.0);
    if (fixes.back().time < first - reach_ || fixes.front().time > last + reach_)
      throw InputError(
          path, fmt::format("its fixes span {:.3f} to {:.3f} s, but the scans {:.3f} to {:.3f} s",
                            *fixes.front().time, *fixes.back().time, first, last));
  }

  RawFrame read(size_t index, const InputConfig& how) override {
    RawFrame raw = log_->read(index, how);
    Frame& result = raw.frame;
    const auto next = std::ranges::upper_bound(
        fixes, result.time - reach_, {}, [](const PositionFix& each) { return each.time.value(); });
    if (next != fixes.end() && next->time <= result.time + reach_) result.fix = *next;
    return raw;
  }

 private:
  double reach_;  // s
};

class LogWithImu : public WrappedLog {
 public:
  LogWithImu(std::unique_ptr<Log> log, std::vector<ImuSample> imu)
      : WrappedLog(std::move(log)), imu_(std::move(imu)) {}

  RawFrame read(size_t index, const InputConfig& how) override {
    constexpr double kBefore = 2;  // s, so that a frame does not depend on which was read before it
    RawFrame raw = log_->read(index, how);
    raw.frame.imu = imu_between(imu_, raw.frame.time - kBefore, raw.frame.time);
    return raw;
  }

 private:
  std::vector<ImuSample> imu_;
};

bool is_scanless_folder(const FilePath& path, const LogOptions& options) {
  return is_directory(path) && !is_bag(path) && has_sensor_tables(path) &&
         (options.has_no_scans || !has_scans(path));
}

std::unique_ptr<Log> with_fixes(std::unique_ptr<Log> log, const FilePath& source) {
  return log->fixes.empty() ? std::move(log)
                            : std::make_unique<LogWithFixes>(std::move(log), source);
}

// Tables go by time, so scans that have none cannot use them.
std::unique_ptr<Log> with_tables(std::unique_ptr<Log> log, const FilePath& folder,
                                 const LogOptions& options) {
  if (!log->has_times && options.poses.empty()) {
    if (has_sensor_tables(folder))
      log->warnings.emplace_back("the scans have no times, so the folder's tables are not used");
    return log;
  }
  add_tables(folder, options, *log);
  std::ranges::copy(add_places(folder, options, log->readings), std::back_inserter(log->tables));
  if (log->readings.images.empty()) return log;
  std::vector<ImuSample> imu = imu_in(folder, options, *log);
  return std::make_unique<LogWithImu>(std::move(log), std::move(imu));
}

std::unique_ptr<Log> open_scans(const FilePath& path, const LogOptions& options) {
  std::error_code ignored;
  if (!exists(path, ignored)) throw InputError(path, "no such file or folder");
  if (is_bag(path)) return open_bag_log(Bag(path), options);
  if (!options.topics.empty()) throw InputError("--topic", path.string() + " is not a bag");
  if (is_directory(path)) return open_scan_folder(path, options);
  if (extension_of(path) == ".e57") return open_survey_log(path);
  return extension_of(path) == ".csv" || is_sonar_table(path) ? open_sonar_table(path)
                                                              : open_carmen_log(path);
}

std::unique_ptr<Log> with_poses(std::unique_ptr<Log> log, const FilePath& table,
                                const FilePath& path) {
  PoseFile poses = read_poses(table);
  if (poses.poses.size() == log->size() || (poses.has_times && log->has_times))
    return std::make_unique<LogWithPoses>(std::move(log), std::move(poses), table);
  throw InputError(table, fmt::format("{} poses, but {} has {} scans", poses.poses.size(),
                                      path.string(), log->size()));
}

}  // namespace

std::unique_ptr<Log> open_log(const FilePath& path, const LogOptions& options) {
  if (is_scanless_folder(path, options)) {
    std::unique_ptr<Log> log = open_scanless_folder(path, options);
    for (std::shared_ptr<Log>& each : log->teammates) {
      if (!each->fixes.empty()) each = std::make_shared<LogWithFixes>(each, path / each->robot);
    }
    return with_fixes(std::move(log), path);
  }
  std::unique_ptr<Log> log = open_scans(path, options);
  log->input = options.input;
  if (log->fixes.empty()) log->gps = options.gps;
  if (!options.poses.empty()) log = with_poses(std::move(log), options.poses, path);
  if (is_directory(path) && !is_bag(path)) {
    log = with_tables(std::move(log), path, options);
  } else {
    add_places({}, options, log->readings);
  }
  if (options.fixes.empty() || options.fixes == "none" || !log->fixes.empty())
    return with_fixes(std::move(log), path);
  log->fixes = read_fixes(options.fixes, log->gps);
  return with_fixes(std::move(log), options.fixes);
}

FilePath odometry_beside(const FilePath& path, const LogOptions& options) {
  if (!is_directory(path) || is_bag(path) || is_scanless_folder(path, options)) return {};
  for (const char* name : {"odometry.txt", "odometry.tum", "odometry.csv"}) {
    LogOptions trial = options;
    trial.poses = path / name;
    if (!exists(trial.poses)) continue;
    try {
      open_log(path, trial)->sample(0);
      return trial.poses;
    } catch (const InputError& error) {
      warn(fmt::format("not using {}", error.what()));
    }
  }
  return {};
}

}  // namespace cenote
