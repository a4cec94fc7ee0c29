#include "cenote/drivers/open_log.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/bag_log.hpp"
#include "cenote/drivers/files/carmen_log.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/scan_folder.hpp"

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

std::unique_ptr<Log> open_scans(const FilePath& path, const LogOptions& options) {
  std::error_code ignored;
  if (!exists(path, ignored)) throw InputError(path, "no such file or folder");
  if (is_bag(path)) return open_bag_log(Bag(path), options);
  if (!options.topics.empty()) throw InputError("--topic", path.string() + " is not a bag");
  return is_directory(path) ? open_scan_folder(path, options) : open_carmen_log(path);
}

}  // namespace

std::unique_ptr<Log> open_log(const FilePath& path, const LogOptions& options) {
  std::unique_ptr<Log> log = open_scans(path, options);
  if (options.poses.empty()) return log;
  PoseFile poses = read_poses(options.poses);
  if (poses.poses.size() == log->size())
    return std::make_unique<LogWithAPoseEach>(std::move(log), std::move(poses));
  if (poses.has_times && log->has_times)
    return std::make_unique<LogWithTimedPoses>(std::move(log), std::move(poses.poses),
                                               options.poses);
  throw InputError(options.poses, fmt::format("{} poses, but {} has {} scans", poses.poses.size(),
                                              path.string(), log->size()));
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
