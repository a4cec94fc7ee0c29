#include "cenote/drivers/results/reading_files.hpp"

#include <fmt/format.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/text_cells.hpp"
#include "cenote/drivers/results/run_folder.hpp"

namespace cenote {
namespace {

constexpr const char* kLandmarksName = "landmarks.csv";
constexpr const char* kSwitchesName = "range_switches.csv";

std::string landmark_table(std::span<const Landmark> landmarks) {
  std::string text = "id,x,y,z,sigma_m,sightings,state\n";
  for (const auto& [id, position, sigma, sightings, is_in_map] : landmarks)
    text +=
        fmt::format("{},{:.3f},{:.3f},{:.3f},{:.3f},{},{}\n", inert_cell_of(id), position.x(),
                    position.y(), position.z(), sigma, sightings, is_in_map ? "joined" : "apart");
  return text;
}

std::string switch_table(std::span<const RangeVerdict> verdicts) {
  std::string text = "time,robot,other,range_m,error_m,switch\n";
  for (const auto& [range, error, weight, robot] : verdicts)
    text += fmt::format("{:.6f},{},{},{:.4f},{}\n", *range.time, robot, inert_cell_of(range.other),
                        range.distance, error ? fmt::format("{:.4f},{:.3f}", *error, weight) : ",");
  return text;
}

// With no rows, an earlier run's table goes. A file of the user's own by that name stays.
void write_unless_empty(const FilePath& path, const std::string& table) {
  if (std::ranges::count(table, '\n') > 1) return write_file(path, table);
  if (exists(path) && file_size(path) > 0 && read_bytes(path, table.size()) == table) remove(path);
}

Facts counts_of(std::span<const RangeVerdict> verdicts) {
  const auto used = std::ranges::count_if(
      verdicts, [](const RangeVerdict& each) { return each.error.has_value(); });
  const auto off = std::ranges::count_if(
      verdicts, [](const RangeVerdict& each) { return each.error && each.weight < 0.5; });
  if (used == 0)
    warn(
        "no range was used. Each needs a beacon's x, y and z, or in a team or a "
        "merge, a robot that is joined to its own");
  if (2 * off > used)
    warn(
        fmt::format("{} of {} ranges were switched off; are their frame, clock and sigma "
                    "right?",
                    off, used));
  return {{"ranges", used}, {"ranges_off", off}};
}

}  // namespace

void read_reading_files(ReplaySettings& replay, ReadingTable& table) {
  for (const ReadingKind kind : {ReadingKind::range, ReadingKind::sighting}) {
    std::string& source = kind == ReadingKind::range ? replay.ranges : replay.landmarks;
    if (source.empty() || source == "none") continue;
    const auto is_of_kind = [&](const ReadingTable::Row& row) {
      return row.reading.index() == static_cast<size_t>(kind);
    };
    if (std::ranges::any_of(table.rows, is_of_kind)) continue;
    table.add(kind, source);
    source = lasting_path(source);
  }
}

void require_safe_from(const FilePath& folder, const ReplaySettings& replay) {
  for (const std::string& source : {replay.ranges, replay.landmarks}) {
    std::error_code missing;
    if (equivalent(folder / kLandmarksName, source, missing) ||
        equivalent(folder / kSwitchesName, source, missing))
      throw InputError(source, "the results would replace it; move it, or choose another --out");
  }
}

void write_unused_rows(const FilePath& folder, const ReadingTable& table) {
  const FilePath path = folder / "unused_rows.txt";
  remove(path);
  if (!table.complaints.empty())
    write_file(path, fmt::format("{}\n", fmt::join(table.complaints, "\n")));
}

Facts write_reading_files(const FilePath& folder, std::span<const Landmark> landmarks,
                          std::span<const RangeVerdict> verdicts) {
  write_unless_empty(folder / kLandmarksName, landmark_table(landmarks));
  write_unless_empty(folder / kSwitchesName, switch_table(verdicts));
  Facts facts = verdicts.empty() ? Facts() : counts_of(verdicts);
  if (!landmarks.empty()) facts.emplace_back("landmarks", landmarks.size());
  return facts;
}

Facts errors_of(std::span<const Landmark> landmarks, const TagConfig& truth) {
  if (landmarks.empty()) return {};
  double worst = 0;
  for (size_t i = 0; i < truth.places.size() / 3; ++i) {
    const auto found = std::ranges::find(landmarks, tag_name(i), &Landmark::id);
    if (found != landmarks.end() && found->is_in_map)
      worst = std::max(worst, (found->position - Vector3(&truth.places[3 * i])).norm());
  }
  return {{"landmark_error_m", worst}};
}

}  // namespace cenote
