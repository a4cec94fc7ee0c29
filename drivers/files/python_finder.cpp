#include "cenote/drivers/files/python_finder.hpp"

#include <cstdlib>
#include <filesystem>

namespace cenote {

std::string python_for(const std::string& environment) {
  using Folder = std::filesystem::path;
  if (const char* named = std::getenv("CENOTE_PYTHON")) return named;
  const char* data = std::getenv("XDG_DATA_HOME");
  const char* home = std::getenv("HOME");
  const Folder own =
      (data != nullptr && *data != 0 ? Folder(data)
                                     : Folder(home != nullptr ? home : "/") / ".local/share") /
      "cenote" / environment / "bin/python";
  std::error_code ignored;
  return exists(own, ignored) ? own.string() : "python3";
}

}  // namespace cenote
