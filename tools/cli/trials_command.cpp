#include "cenote/tools/cli/trials_command.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <filesystem>
#include <system_error>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/child_process.hpp"
#include "cenote/drivers/files/python_finder.hpp"
#include "cenote/tools/report/assets.hpp"

namespace cenote {
namespace {

// Python runs a zip archive as it would a script. This one is in memory, so nothing is left behind.
std::string path_of_archive() {
  const std::string_view archive = asset_trials();
  const int file = memfd_create("cenote_trials", 0);
  if (file < 0 || write(file, archive.data(), archive.size()) != std::ssize(archive))
    throw std::system_error(errno, std::generic_category(), "the trials' scripts");
  return "/proc/self/fd/" + std::to_string(file);
}

// The Python package sets that variable, since there the executable is the interpreter.
std::vector<std::string> own_command() {
  if (const char* python = std::getenv("CENOTE_PACKAGE_PYTHON")) return {python, "-m", "cenote"};
  return {std::filesystem::read_symlink("/proc/self/exe")};
}

}  // namespace

void run_trials(const Request& request, const TrialsOptions& options) {
  std::vector<std::string> words{python_for("trials"), path_of_archive(),
                                 "--spec=" + request.inputs.front(), "--out=" + request.out};
  for (const std::string& word : own_command()) words.push_back("--program=" + word);
  if (!options.address.empty()) words.push_back("--address=" + options.address);
  if (options.jobs > 0) words.push_back("--jobs=" + std::to_string(options.jobs));
  if (options.keeps_runs) words.emplace_back("--keep-runs");
  if (request.force) words.emplace_back("--force");
  if (request.json) words.emplace_back("--json");
  replace_process(words);
  throw InputError(words.front(), "trials need Python, and this one cannot be run: " +
                                      std::generic_category().message(errno));
}

}  // namespace cenote
