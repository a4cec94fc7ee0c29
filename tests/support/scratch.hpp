#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/mesh_file.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {

/// A folder that lasts as long as one test.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(const std::string& name) const { return folder_ / name; }
  /// Each returns the path of what it wrote.
  std::string write(const std::string& name, std::string_view bytes) const;
  std::string write_obj(const std::string& name, const Mesh& mesh) const;
  /// Writes scans/N.ply, odometry.tum and truth.tum, and returns the path of scans/.
  std::string write_log(const Drive& drive) const;

 private:
  FilePath folder_;
};

struct CommandResult {
  int status = 0;
  std::string out;
  std::string errors;

  /// The number after `"key":` in JSON output.
  double number(const std::string& key) const;
};

CommandResult cenote_command(const std::vector<std::string>& arguments);

/// The message of the `InputError` that `action` throws, or "no error".
std::string refusal_of(const std::function<void()>& action);

using testing::HasSubstr;

}  // namespace cenote
