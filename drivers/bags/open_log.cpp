#include "cenote/drivers/bags/open_log.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/bag_log.hpp"
#include "cenote/drivers/files/carmen_log.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/scan_folder.hpp"
#include "cenote/drivers/files/sonar_table.hpp"

namespace cenote {
namespace {

class WrappedLog : public Log {
 public:
  explicit WrappedLog(std::unique_ptr<Log> log) : Log(*log), log_(std::move(log)) {}
  std::string format() const override { return log_->format(); }
  size_t size() const override { return log_->size(); }

 protected:
  std::unique_ptr<Log> log_;
};

class LogWithAPoseEach : public WrappedLog {
 public:
  LogWithAPoseEach(std::unique_ptr<Log> log, PoseFile poses)
      : WrappedLog(std::move(log)), poses_(std::move(poses)) {}

  Frame frame(size_t index) override {
    Frame result = log_->frame(index);
    result.odometry_from_body = poses_.poses[index].pose;
    if (poses_.has_times) result.time = poses_.poses[index].time;
    return result;
  }

 private:
  PoseFile poses_;
};

class LogWithTimedPoses : public WrappedLog {
 public:
  LogWithTimedPoses(std::unique_ptr<Log> log, Trajectory poses, FilePath path)
      : WrappedLog(std::move(log)), poses_(std::move(poses)), path_(std::move(path)) {
    std::ranges::stable_sort(poses_, {}, &StampedPose::time);
  }

  Frame frame(size_t index) override {
    constexpr double kHeldFor = 1;  // s beyond either end
    Frame result = log_->frame(index);
    if (result.time < poses_.front().time - kHeldFor ||
        result.time > poses_.back().time + kHeldFor) {
      throw InputError(
          path_,
          fmt::format("its {} poses span {:.3f} to {:.3f} s, but scan {} of {} is at {:.3f} s",
                      poses_.size(), poses_.front().time, poses_.back().time, index, size(),
                      result.time));
    }
    const auto after = std::ranges::lower_bound(poses_, result.time, {}, &StampedPose::time);
    if (after == poses_.begin() || after == poses_.end()) {
      result.odometry_from_body = after == poses_.begin() ? after->pose : poses_.back().pose;
    } else {
      const StampedPose& before = after[-1];
      result.odometry_from_body = interpolated(
          before.pose, after->pose, (result.time - before.time) / (after->time - before.time));
    }
    return result;
  }

 private:
  Trajectory poses_;
  FilePath path_;
};

// A fix goes with the scan that is nearest in time, if that is within a second.
class LogWithFixes : public WrappedLog {
 public:
  LogWithFixes(std::unique_ptr<Log> log, const FilePath& path)
      : WrappedLog(std::move(log)), fixes_(read_fixes(path)) {
    const double first = log_->frame(0).time;
    const double last = size() > 1 ? log_->frame(size() - 1).time : first;
    reach_ =
        std::min((last - first) / static_cast<double>(std::max<size_t>(size() - 1, 1)) / 2, 1.0);
    if (fixes_.back().time < first - reach_ || fixes_.front().time > last + reach_)
      throw InputError(
          path, fmt::format("its fixes span {:.3f} to {:.3f} s, but the scans {:.3f} to {:.3f} s",
                            fixes_.front().time, fixes_.back().time, first, last));
  }

  Frame frame(size_t index) override {
    Frame result = log_->frame(index);
    const auto next = std::ranges::upper_bound(fixes_, result.time - reach_, {}, &StampedFix::time);
    if (next != fixes_.end() && next->time <= result.time + reach_) result.fix = next->fix;
    return result;
  }

 private:
  std::vector<StampedFix> fixes_;
  double reach_;  // s
};

std::unique_ptr<Log> open_scans(const FilePath& path, const LogOptions& options) {
  std::error_code ignored;
  if (!exists(path, ignored)) throw InputError(path, "no such file or folder");
  if (is_bag(path)) return open_bag_log(Bag(path), options);
  if (!options.topics.empty()) throw InputError("--topic", path.string() + " is not a bag");
  if (is_directory(path)) return open_scan_folder(path, options);
  return extension_of(path) == ".csv" || is_sonar_table(path) ? open_sonar_table(path)
                                                              : open_carmen_log(path);
}

std::unique_ptr<Log> with_poses(std::unique_ptr<Log> log, const FilePath& table,
                                const FilePath& path) {
  PoseFile poses = read_poses(table);
  if (poses.poses.size() == log->size())
    return std::make_unique<LogWithAPoseEach>(std::move(log), std::move(poses));
  if (poses.has_times && log->has_times)
    return std::make_unique<LogWithTimedPoses>(std::move(log), std::move(poses.poses), table);
  throw InputError(table, fmt::format("{} poses, but {} has {} scans", poses.poses.size(),
                                      path.string(), log->size()));
}

}  // namespace

std::unique_ptr<Log> open_log(const FilePath& path, const LogOptions& options) {
  std::unique_ptr<Log> log = open_scans(path, options);
  if (!options.poses.empty()) log = with_poses(std::move(log), options.poses, path);
  if (!options.fixes.empty()) log = std::make_unique<LogWithFixes>(std::move(log), options.fixes);
  return log;
}

FilePath odometry_beside(const FilePath& path, const LogOptions& options) {
  if (!is_directory(path) || is_bag(path)) return {};
  for (const char* name : {"odometry.txt", "odometry.tum", "odometry.csv"}) {
    LogOptions trial = options;
    trial.poses = path / name;
    if (!exists(trial.poses)) continue;
    try {
      open_log(path, trial)->frame(0);
      return trial.poses;
    } catch (const InputError& error) {
      fmt::print(stderr, "warning: not using {}\n", error.what());
    }
  }
  return {};
}

}  // namespace cenote
