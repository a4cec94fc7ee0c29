#pragma once

#include <string>
#include <vector>

namespace cenote {

/// A program whose standard input and output are written and read from here. It ends with this.
class ChildProcess {
 public:
  /// Throws `std::system_error` if it cannot start.
  explicit ChildProcess(std::vector<std::string> command);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Does nothing if it has ended.
  void write(std::string_view bytes) const;
  /// Fewer bytes than `count` if it ends first.
  std::string read(size_t count) const;

 private:
  int socket_ = -1;
  int process_ = 0;
};

/// Makes this process another program. It returns only if that cannot start, with `errno` set.
void replace_process(std::vector<std::string> command);

}  // namespace cenote
