#include "cenote/drivers/files/survey_file.hpp"

#include <mutex>

#include "cenote/core/internal/missing_library.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/child_process.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/python_finder.hpp"

namespace cenote {
namespace {

constexpr const char* kReaderScript =
#include "survey_reader.inc"
    ;

[[noreturn]] void fail_for_lack_of(const std::string& cause, const FilePath& path) {
  const InputError error(
      path, "LAS, LAZ and E57 files need Python with laspy, lazrs and pye57 (" + cause +
                "). `./run add readers` installs them; or `pip install laspy lazrs pye57`, "
                "and name that Python in CENOTE_PYTHON if it is not python3");
  throw MissingLibrary(error, "readers");
}

std::vector<Cloud> reply_from(ChildProcess& reader, const FilePath& path) {
  std::vector<Cloud> scans;
  for (;;) {
    const std::string head = reader.read(1 + sizeof(uint64_t));
    ByteReader fields(head);
    const auto letter = fields.get<char>();
    const uint64_t size = std::min(fields.get<uint64_t>(), kMostPoints * sizeof(Vector3));
    const std::string body = reader.read(size);
    if (fields.is_short() || body.size() < size)
      throw InputError(path, "is damaged: its reader stopped without an answer");
    if (letter == 'D') return scans;
    if (letter == 'M') fail_for_lack_of(body, path);
    ByteReader numbers(body);
    if (letter == 'V') {
      const auto pose = numbers.get<std::array<double, 7>>();
      scans.push_back(
          {{},
           Eigen::Translation3d(Vector3(pose.data())) * Eigen::Quaterniond(&pose[3]).normalized()});
    } else if (letter == 'P' && !scans.empty()) {
      while (!numbers.rest().empty())
        scans.back().points.emplace_back(numbers.get<std::array<double, 3>>().data());
    } else {
      throw InputError(path, "is truncated, damaged or too large: " + body.substr(0, 200));
    }
  }
}

}  // namespace

bool is_survey_file(const FilePath& path) {
  return std::ranges::count(std::array{".las", ".laz", ".e57"}, extension_of(path)) > 0;
}

// One process serves a whole folder of scans, since it takes longer to start than to read one.
std::vector<Cloud> read_survey(const FilePath& path) {
  static std::mutex mutex;
  static std::optional<ChildProcess> reader;
  const std::lock_guard lock(mutex);
  try {
    if (!reader)
      reader.emplace(std::vector<std::string>{
          python_for("readers"), "-c",
          // Modules must not be taken from the folder that the command is run in.
          std::string("import sys; sys.path = [each for each in sys.path if each]\n") +
              kReaderScript});
    const std::string name = absolute(path);
    std::string request;
    put(request, uint64_t{name.size()});
    reader->write(request + name);
    return reply_from(*reader, path);
  } catch (const std::system_error& error) {
    fail_for_lack_of(error.what(), path);
  } catch (const InputError&) {
    reader.reset();
    throw;
  }
}

}  // namespace cenote
