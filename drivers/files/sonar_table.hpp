#pragma once

#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Whether the start of a text file names the columns of a sonar's log.
bool is_sonar_table(const FilePath& path);

/// A row for each beam; those of one time make a scan. docs/logs.md lists the columns.
std::unique_ptr<Log> open_sonar_table(const FilePath& path);

class SonarTableWriter {
 public:
  explicit SonarTableWriter(const FilePath& path);
  /// The frame must have odometry.
  void add(const Frame& frame);
  void close() { file_.close(); }

 private:
  OutputFile file_;
};

}  // namespace cenote
