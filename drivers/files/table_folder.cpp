#include "cenote/drivers/files/table_folder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/folder_listing.hpp"
#include "cenote/drivers/files/sensor_tables.hpp"

namespace cenote {
namespace {

FilePath fixes_in(const FilePath& folder) {
  return table_in(folder, {"gps", "gnss", "oxts", "fixes"});
}

// Returns the table, having noted that it is used.
const FilePath& used(const FilePath& table, Log& log) {
  const bool is_own = table.parent_path().filename() == log.robot;
  log.tables.push_back((is_own && !log.robot.empty() ? FilePath(log.robot) : FilePath()) /
                       table.filename());
  return table;
}

void add_readings(ReadingKind kind, const FilePath& table, Log& log) {
  log.readings.add(kind, used(table, log));
  if (log.robot.empty()) return;
  std::erase_if(log.readings.rows, [&](const ReadingTable::Row& row) {
    return !row.robot.empty() && row.robot != log.robot;
  });
  const bool is_own = table.parent_path().filename() == log.robot;
  for (ReadingTable::Row& row : log.readings.rows) {
    if (row.robot.empty() && !is_own)
      throw InputError(row.place, "a table that a team shares needs a column that names the robot");
    row.robot = log.robot;
  }
}

void add_fixes(const FilePath& table, Log& log) {
  // KITTI names its fixes after its receiver, and publishes the same mount for every drive (Geiger,
  // Lenz, Stiller and Urtasun, 2013).
  if (lower_case(table.stem().string()).starts_with("oxts") && log.gps.antenna.empty() &&
      log.has_scans) {
    log.gps.antenna = {-0.81, 0.32, -0.80};
    log.notes.emplace_back(
        "the OXTS receiver is taken to be where KITTI's is from its lidar "
        "(gps.antenna=-0.81,0.32,-0.8)");
  }
  log.fixes = read_fixes(used(table, log), log.gps);
}

}  // namespace

FilePath table_in(const FilePath& folder, std::initializer_list<std::string_view> names) {
  if (!is_directory(folder)) return {};
  const std::vector<FilePath> files = files_in(folder);
  for (const std::string_view name : names) {
    for (const char* extension : {".txt", ".tum", ".csv", ".tsv"}) {
      for (const char* packing : {"", ".gz", ".bz2", ".zst"}) {
        const std::string wanted = fmt::format("{}{}{}", name, extension, packing);
        const auto found = std::ranges::find(files, wanted, [](const FilePath& each) {
          return lower_case(each.filename().string());
        });
        if (found != files.end()) return *found;
      }
    }
  }
  return {};
}

bool has_sensor_tables(const FilePath& folder) {
  return !fixes_in(folder).empty() ||
         !table_in(folder, {"ranges", "sightings", "tracks"}).empty() ||
         std::ranges::any_of(robot_folders_in(folder), has_sensor_tables);
}

std::vector<FilePath> robot_folders_in(const FilePath& folder) {
  std::vector<std::pair<double, FilePath>> numbered;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    const auto number = name.starts_with("robot") ? parse_number(name.substr(5)) : std::nullopt;
    if (number && entry.is_directory()) numbered.emplace_back(*number, entry.path());
  }
  std::ranges::sort(numbered);
  std::vector<FilePath> folders;
  for (const auto& [number, path] : numbered) folders.push_back(path);
  return folders;
}

void add_tables(const FilePath& folder, const LogOptions& options, Log& log) {
  for (const auto& [kind, topic] : kReadingTopics) {
    const FilePath table = table_in(folder, {topic + 1});
    if (!table.empty() && options.source_of(kind).empty()) add_readings(kind, table, log);
  }
  if (const FilePath table = fixes_in(folder); !table.empty() && options.fixes.empty())
    add_fixes(table, log);
  if (const FilePath table = table_in(folder, {"height", "heights"});
      !table.empty() && !log.has_scans)
    log.readings.heights = read_heights(used(table, log));
  const FilePath tracks = table_in(folder, {"tracks"});
  if (tracks.empty() || options.camera_topic == "none") return;
  const FilePath camera = table_in(folder, {"camera"});
  if (camera.empty())
    throw InputError(tracks, "needs a camera.csv beside it, with the camera's mount");
  log.readings.images = read_feature_tracks(used(tracks, log), used(camera, log));
}

std::vector<std::string> add_places(const FilePath& folder, const LogOptions& options,
                                    ReadingTable& readings) {
  std::vector<std::string> names_used;
  const auto read = [&](const std::string& given, std::initializer_list<std::string_view> names,
                        bool is_needed, std::vector<NamedPlace>& places) {
    const FilePath found = given.empty() && is_needed ? table_in(folder, names) : FilePath();
    if (!found.empty()) {
      places = read_places(found);
      names_used.push_back(found.filename());
    }
    if (!given.empty() && given != "none") places = read_places(given);
  };
  const auto has = [&](ReadingKind kind) {
    return (!options.source_of(kind).empty() && options.source_of(kind) != "none") ||
           std::ranges::any_of(readings.rows, [&](const ReadingTable::Row& row) {
             return row.reading.index() == static_cast<size_t>(kind);
           });
  };
  read(options.beacons, {"beacons", "anchors"}, has(ReadingKind::range), readings.beacons);
  read(options.antennas, {"antennas"}, has(ReadingKind::range), readings.antennas);
  read(options.landmarks, {"landmarks"}, has(ReadingKind::sighting), readings.landmarks);
  return names_used;
}

std::vector<ImuSample> imu_in(const FilePath& folder, const LogOptions& options, Log& log) {
  const FilePath table = table_in(folder, {"imu"});
  return table.empty() || options.imu_topic == "none" ? std::vector<ImuSample>()
                                                      : read_imu(used(table, log));
}

std::vector<ImuSample> imu_between(std::span<const ImuSample> all, double after, double until) {
  constexpr double kBeyond = 0.15;  // s, for a sweep, and to interpolate at the frame's time
  return {std::ranges::upper_bound(all, after, {}, &ImuSample::time),
          std::ranges::upper_bound(all, std::max(after, until + kBeyond), {}, &ImuSample::time)};
}

}  // namespace cenote
