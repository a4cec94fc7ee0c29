#include "cenote/drivers/results/reading_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/statistics.hpp"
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

std::string switch_table(std::span<const FixVerdict> verdicts) {
  std::string text = "time,x,y,error_m,switch\n";
  for (const auto& [fix, error, weight] : verdicts)
    text += fmt::format("{:.6f},{:.3f},{:.3f},{:.3f},{:.3f}\n", *fix.time, fix.position.x(),
                        fix.position.y(), error, weight);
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
        "no range was used. Each needs a beacon's x, y and z, or a path that turns enough to place "
        "the beacon, or in a team or a "
        "merge, a robot that is joined to its own");
  if (2 * off > used)
    warn(
        fmt::format("{} of {} ranges were switched off; are their frame, clock and sigma "
                    "right?",
                    off, used));
  return {{"ranges", used}, {"ranges_off", off}};
}

Facts counts_of(std::span<const FixVerdict> verdicts) {
  constexpr double kErrorsInASureSpan = 10;
  Eigen::AlignedBox2d span;
  std::vector<double> errors;
  for (const auto& [fix, error, weight] : verdicts) {
    if (weight < 0.5) continue;
    span.extend(fix.position);
    errors.push_back(error);
  }
  if (errors.size() < 2 || span.sizes().norm() < kErrorsInASureSpan * percentile(errors, 0.5))
    warn("the fixes span too little beside their errors to give the map's heading well");
  return {{"fixes", verdicts.size()}, {"fixes_off", verdicts.size() - errors.size()}};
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
  for (const std::string& source :
       {replay.ranges, replay.landmarks, replay.beacon_survey, replay.landmark_survey,
        (FilePath(replay.log) / kLandmarksName).string()}) {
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
                          const ReadingResults& results) {
  write_unless_empty(folder / kLandmarksName, landmark_table(landmarks));
  write_unless_empty(folder / kSwitchesName, switch_table(results.ranges));
  write_unless_empty(folder / "fix_switches.csv", switch_table(results.fixes));
  Facts facts = results.ranges.empty() ? Facts() : counts_of(results.ranges);
  if (!results.fixes.empty()) append(facts, counts_of(results.fixes));
  if (!landmarks.empty()) facts.emplace_back("landmarks", landmarks.size());
  if (results.aerial_matches) facts.emplace_back("aerial_matches", *results.aerial_matches);
  if (results.range_scale) facts.emplace_back("range_scale", *results.range_scale);
  for (const auto& [key, by_name] : {std::pair("range_biases_m", &results.range_biases),
                                     {"odometry_scales", &results.odometry_scales}}) {
    Facts each;
    for (const auto& [name, value] : *by_name) each.emplace_back(name, value);
    if (!each.empty()) facts.emplace_back(key, each);
  }
  return facts;
}

void write_landmark_covariance(const FilePath& folder, const Eigen::MatrixXd& covariance) {
  std::string text;
  for (const auto& row : covariance.rowwise()) text += fmt::format("{:.9g}\n", fmt::join(row, ","));
  if (!text.empty()) write_file(folder / "landmark_covariance.csv", text);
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
