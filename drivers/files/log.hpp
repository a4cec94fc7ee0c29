#pragma once

#include <memory>

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// A recorded sequence of scans.
class Log {
 public:
  virtual ~Log() = default;
  virtual std::string format() const = 0;
  virtual size_t size() const = 0;
  virtual Frame frame(size_t index) const = 0;
};

/// Opens a CARMEN log, a folder of point clouds, or a folder whose `scans/` holds them. If
/// `pose_file` is not empty it gives each scan's odometry, and its time if the file has times.
std::unique_ptr<Log> open_log(const FilePath& path, const FilePath& pose_file = {});

}  // namespace cenote
