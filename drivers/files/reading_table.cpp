#include "cenote/drivers/files/reading_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/drivers/files/text_cells.hpp"
#include "cenote/drivers/files/text_stream.hpp"

namespace cenote {
namespace {

constexpr double kRoundedTime = 1e-5;  // s

// Where a table has each thing, going by its header.
class ReadingColumns {
 public:
  // With no kind, the table is of places.
  ReadingColumns(std::optional<ReadingKind> kind, std::string_view line, std::string_view separator)
      : kind_(kind), separator_(separator) {
    split_cells(line.substr(std::min(line.find_first_not_of("# "), line.size())), separator,
                cells_);
    NumberTable table;
    for (const std::string_view cell : cells_) table.header.push_back(name_of(cell));
    table.complaints.resize(table.columns = cells_.size());
    scales_ = table.scales();
    time_ = time_column_of(table);
    robot_ = table.column({"robot", "from"});
    name_ = kind == ReadingKind::range ? table.column({"other", "to", "beacon", "anchor", "id"})
                                       : table.column({"id", "landmark", "tag", "name", "_id"});
    if (!kind && !name_) name_ = table.column({"antenna", "beacon", "anchor", "other"});
    antennas_ = {table.column({"antenna"}), table.column({"other_antenna"})};
    bearing_ = table.angle_column("bearing");
    distance_ = table.length_column(table.length_column("range") ? "range" : "distance");
    sigma_ = table.length_column("sigma");
    for (size_t axis = 0; axis < 3; ++axis) axes_[axis] = table.length_column({"xyz"[axis]});
  }

  bool are_enough() const {
    const bool has_position = axes_[0] && axes_[1];
    if (!kind_) return name_ && has_position;
    return time_ && name_ &&
           (kind_ == ReadingKind::range ? distance_.has_value()
                                        : has_position || (distance_ && bearing_));
  }

  // These two throw `InputError` with a cause but no place.
  NamedPlace place_of(std::string_view line) {
    split(line);
    NamedPlace place{text(robot_), text(name_), position(),
                     text(sigma_).empty() ? std::nullopt : std::optional(number(sigma_, "sigma"))};
    if (place.name.empty()) throw InputError("the id is missing");
    const std::string fault =
        fault_of(Sighting{place.name, place.position, std::max(place.sigma.value_or(1), 1e-3)});
    if (!fault.empty()) throw InputError(fault);
    return place;
  }

  ReadingTable::Row row_of(std::string_view line) {
    split(line);
    const double time = unix_seconds(number(time_, "the time"));
    const auto row_with = [&](auto reading) -> ReadingTable::Row {
      reading.time = time;
      if (!text(sigma_).empty()) reading.sigma = number(sigma_, "sigma");
      if (const std::string fault = fault_of(reading); !fault.empty()) throw InputError(fault);
      return {time, text(robot_), {}, std::move(reading), {text(antennas_[0]), text(antennas_[1])}};
    };
    if (kind_ == ReadingKind::sighting) return row_with(Sighting{text(name_), position()});
    RadioRange range{text(name_), number(distance_, "the range")};
    if (!(text(axes_[0]) + text(axes_[1]) + text(axes_[2])).empty()) range.beacon = position();
    return row_with(range);
  }

 private:
  using Column = std::optional<size_t>;

  void split(std::string_view line) {
    split_cells(line, separator_, cells_, kBlanks);
    if (cells_.size() > scales_.size() || (separator_ == kBlanks && cells_.size() < scales_.size()))
      throw InputError(fmt::format("{} cells under a header of {}", cells_.size(), scales_.size()));
  }

  std::string text(Column column) const {
    return column && *column < cells_.size() ? text_in(cells_[*column]) : "";
  }

  double number(Column column, const char* what) const {
    const std::string cell = text(column);
    if (cell.empty()) throw InputError(fmt::format("{} is missing", what));
    const std::optional<double> value = parse_cell(cell);
    if (!value || !std::isfinite(*value))
      throw InputError(fmt::format("{} is {}, not a number", what, in_quotes(cell.substr(0, 40))));
    return *value * scales_[*column];
  }

  Vector3 position() const {
    if (kind_ == ReadingKind::sighting && !(axes_[0] && axes_[1])) {
      const double bearing = number(bearing_, "the bearing");
      return number(distance_, "the range") * Vector3(std::cos(bearing), std::sin(bearing), 0);
    }
    return {number(axes_[0], "x"), number(axes_[1], "y"), axes_[2] ? number(axes_[2], "z") : 0};
  }

  std::optional<ReadingKind> kind_;
  std::string_view separator_;
  TextCells cells_;
  std::vector<double> scales_;
  Column time_;
  Column robot_;
  Column name_;
  Column distance_;
  Column bearing_;
  Column sigma_;
  std::array<Column, 2> antennas_;
  std::array<Column, 3> axes_;
};

std::optional<ReadingColumns> header_in(std::optional<ReadingKind> kind, std::string_view line) {
  for (const std::string_view separator : {",", ";", "\t", "|", " \t"}) {
    ReadingColumns columns(kind, line, separator);
    if (columns.are_enough()) return columns;
  }
  return std::nullopt;
}

// Calls `take` with the columns, the line and the place of each row under the header.
template <typename Take>
void for_each_row(std::optional<ReadingKind> kind, std::string_view text, const std::string& source,
                  Take&& take) {
  std::optional<ReadingColumns> columns;
  for (size_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (line.find_first_not_of(" \t,;\"\x1a") == std::string_view::npos) continue;
    if (!columns) {
      columns = header_in(kind, line);
    } else if (!line.starts_with("# ")) {
      take(*columns, line, fmt::format("{}:{}", source, number));
    }
  }
  if (columns) return;
  throw InputError(source, !kind ? "no header names the columns id, x and y"
                           : kind == ReadingKind::range
                               ? "no header names the columns time, other and range"
                               : "no header names the columns time, id, x and y");
}

std::string unpacked_text(const FilePath& path) {
  require_file(path);
  std::string text;
  TextStream stream(path);
  for (std::string block; !(block = stream.next_block()).empty();) text += block;
  return text;
}

// A place that names no robot is every robot's.
std::optional<Vector3> place_named(const std::string& name, std::span<const NamedPlace> places,
                                   const std::string& robot = {}) {
  const auto found = std::ranges::find_if(places, [&](const NamedPlace& each) {
    return each.name == name && (robot.empty() || each.robot.empty() || each.robot == robot);
  });
  return found == places.end() ? std::nullopt : std::optional(found->position);
}

}  // namespace

std::vector<NamedPlace> read_places(const FilePath& path) {
  std::vector<NamedPlace> places;
  for_each_row(std::nullopt, unpacked_text(path), path.string(),
               [&](ReadingColumns& columns, std::string_view line, const std::string& place) {
                 try {
                   const NamedPlace next = columns.place_of(line);
                   if (place_named(next.name, places, next.robot))
                     throw InputError(in_quotes(next.name) + " has a place already");
                   places.push_back(next);
                 } catch (const InputError& error) {
                   throw InputError(place, error.what());
                 }
               });
  return places;
}

void ReadingTable::add(ReadingKind kind, const FilePath& path) {
  add(kind, unpacked_text(path), path.string());
}

void ReadingTable::add(Row row) {
  const auto after = std::ranges::upper_bound(rows, row.time, {}, &Row::time);
  rows.insert(after, std::move(row));
}

void ReadingTable::add(ReadingKind kind, std::string_view text, const std::string& source) {
  const auto known = std::ssize(rows);
  for_each_row(kind, text, source,
               [&](ReadingColumns& columns, std::string_view line, const std::string& place) {
                 try {
                   rows.emplace_back(columns.row_of(line)).place = place;
                 } catch (const InputError& error) {
                   complaints.push_back(place + ": " + error.what());
                 }
               });
  const auto added = rows.begin() + known;
  std::ranges::stable_sort(added, rows.end(), {}, &Row::time);
  if (added == rows.end()) return;
  std::ranges::inplace_merge(
      std::ranges::upper_bound(rows.begin(), added, added->time, {}, &Row::time), added, rows.end(),
      {}, &Row::time);
}

void ReadingTable::reject_outside(double first, double last) {
  reject([&](const Row& row) {
    const bool is_inside = row.time >= first - kRoundedTime && row.time <= last + kRoundedTime;
    return is_inside ? ""
                     : fmt::format("{:.3f} s is outside the scans' {:.3f} to {:.3f} s", row.time,
                                   first, last);
  });
}

Readings ReadingTable::between(double after, double until) const {
  Readings readings;
  const auto due = [&](const auto& all, auto time_of) {
    return std::span(
        std::ranges::upper_bound(all, after + kRoundedTime, {}, time_of),
        std::ranges::upper_bound(all, std::max(after, until) + kRoundedTime, {}, time_of));
  };
  for (const Row& row : due(rows, &Row::time)) {
    if (const auto* sighting = std::get_if<Sighting>(&row.reading)) {
      readings.sightings.emplace_back(*sighting).surveyed = place_named(sighting->id, landmarks);
      continue;
    }
    RadioRange& range = readings.ranges.emplace_back(std::get<RadioRange>(row.reading));
    if (!range.beacon) range.beacon = place_named(range.other, beacons);
    range.antenna = place_named(row.antennas[0], antennas, row.robot).value_or(range.antenna);
    range.other_antenna =
        place_named(row.antennas[1], antennas, range.other).value_or(Vector3::Zero());
  }
  std::ranges::copy(due(heights, [](const Height& each) { return each.time.value(); }),
                    std::back_inserter(readings.heights));
  std::ranges::copy(due(images, &FeatureImage::time), std::back_inserter(readings.images));
  return readings;
}

std::vector<std::string> ReadingTable::warnings() const {
  constexpr size_t kMostShown = 20;
  std::vector<std::string> shown;
  for (size_t i = 0; i < std::min(complaints.size(), kMostShown); ++i)
    shown.push_back("left out " + complaints[i]);
  if (complaints.size() > kMostShown)
    shown.push_back(fmt::format("left out {} more rows; unused_rows.txt lists all",
                                complaints.size() - kMostShown));
  return shown;
}

std::string table_text_of(const Readings& readings, ReadingKind kind, double time) {
  const auto cells_of = [](const Vector3& point) {
    return fmt::format("{:.4f},{:.4f},{:.4f}", point.x(), point.y(), point.z());
  };
  std::string text;
  if (kind == ReadingKind::range) {
    for (const RadioRange& each : readings.ranges)
      text += fmt::format("{:.6f},{},{:.4f},{:g},{}\n", time, cell_of(each.other), each.distance,
                          each.sigma, each.beacon ? cells_of(*each.beacon) : ",,");
    return text.empty() ? text : "time,other,range,sigma,x,y,z\n" + text;
  }
  for (const Sighting& each : readings.sightings)
    text += fmt::format("{:.6f},{},{},{:g}\n", time, cell_of(each.id), cells_of(each.position),
                        each.sigma);
  return text.empty() ? text : "time,id,x,y,z,sigma\n" + text;
}

}  // namespace cenote
