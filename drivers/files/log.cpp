#include "cenote/drivers/files/log.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/carmen_log.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/scan_folder.hpp"

namespace cenote {
namespace {

class LogWithPoses : public Log {
 public:
  LogWithPoses(std::unique_ptr<Log> log, PoseFile poses)
      : log_(std::move(log)), poses_(std::move(poses)) {}

  std::string format() const override { return log_->format(); }
  size_t size() const override { return log_->size(); }
  Frame frame(size_t index) const override {
    Frame result = log_->frame(index);
    result.odometry_from_body = poses_.poses[index].pose;
    if (poses_.has_times) result.time = poses_.poses[index].time;
    return result;
  }

 private:
  std::unique_ptr<Log> log_;
  PoseFile poses_;
};

}  // namespace

std::unique_ptr<Log> open_log(const FilePath& path, const FilePath& pose_file) {
  std::error_code ignored;
  if (!exists(path, ignored)) throw InputError(path, "no such file or folder");
  std::unique_ptr<Log> log = is_directory(path) ? open_scan_folder(path) : open_carmen_log(path);
  if (pose_file.empty()) return log;
  PoseFile poses = read_poses(pose_file);
  if (poses.poses.size() != log->size()) {
    throw InputError(pose_file, fmt::format("{} poses, but {} has {} scans", poses.poses.size(),
                                            path.string(), log->size()));
  }
  return std::make_unique<LogWithPoses>(std::move(log), std::move(poses));
}

}  // namespace cenote
