#include "cenote/drivers/files/reading_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/drivers/files/text_cells.hpp"

namespace cenote {
namespace {

constexpr double kRoundedTime = 1e-5;  // s

// Where a table has each thing, going by its header.
class ReadingColumns {
 public:
  ReadingColumns(ReadingKind kind, std::string_view line, std::string_view separator)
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
    distance_ = table.length_column(table.length_column("range") ? "range" : "distance");
    sigma_ = table.length_column("sigma");
    for (size_t axis = 0; axis < 3; ++axis) axes_[axis] = table.length_column({"xyz"[axis]});
  }

  bool are_enough() const {
    return time_ && name_ &&
           (kind_ == ReadingKind::range ? distance_.has_value() : axes_[0] && axes_[1]);
  }

  // Throws `InputError` with a cause but no place.
  ReadingTable::Row row_of(std::string_view line) {
    split_cells(line, separator_, cells_, kBlanks);
    if (cells_.size() > scales_.size() || (separator_ == kBlanks && cells_.size() < scales_.size()))
      throw InputError(fmt::format("{} cells under a header of {}", cells_.size(), scales_.size()));
    const double time = unix_seconds(number(time_, "the time"));
    const auto row_with = [&](auto reading) -> ReadingTable::Row {
      reading.time = time;
      if (!text(sigma_).empty()) reading.sigma = number(sigma_, "sigma");
      if (const std::string fault = fault_of(reading); !fault.empty()) throw InputError(fault);
      return {time, text(robot_), {}, std::move(reading)};
    };
    if (kind_ == ReadingKind::sighting) return row_with(Sighting{text(name_), position()});
    RadioRange range{text(name_), number(distance_, "the range")};
    if (!(text(axes_[0]) + text(axes_[1]) + text(axes_[2])).empty()) range.beacon = position();
    return row_with(range);
  }

 private:
  using Column = std::optional<size_t>;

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
    return {number(axes_[0], "x"), number(axes_[1], "y"), axes_[2] ? number(axes_[2], "z") : 0};
  }

  ReadingKind kind_;
  std::string_view separator_;
  TextCells cells_;
  std::vector<double> scales_;
  Column time_;
  Column robot_;
  Column name_;
  Column distance_;
  Column sigma_;
  std::array<Column, 3> axes_;
};

std::optional<ReadingColumns> header_in(ReadingKind kind, std::string_view line) {
  for (const std::string_view separator : {",", ";", "\t", "|", " \t"}) {
    ReadingColumns columns(kind, line, separator);
    if (columns.are_enough()) return columns;
  }
  return std::nullopt;
}

}  // namespace

void ReadingTable::add(ReadingKind kind, std::string_view text, const std::string& source) {
  const auto known = std::ssize(rows);
  std::optional<ReadingColumns> columns;
  for (size_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (line.find_first_not_of(" \t,;\"\x1a") == std::string_view::npos) continue;
    if (!columns) {
      columns = header_in(kind, line);
    } else if (!line.starts_with("# ")) {
      const std::string place = fmt::format("{}:{}", source, number);
      try {
        rows.emplace_back(columns->row_of(line)).place = place;
      } catch (const InputError& error) {
        complaints.push_back(place + ": " + error.what());
      }
    }
  }
  if (!columns)
    throw InputError(source, kind == ReadingKind::range
                                 ? "no header names the columns time, other and range"
                                 : "no header names the columns time, id, x and y");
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
  for (auto row = std::ranges::upper_bound(rows, after + kRoundedTime, {}, &Row::time);
       row != rows.end() && row->time <= until + kRoundedTime; ++row) {
    if (const auto* range = std::get_if<RadioRange>(&row->reading)) {
      readings.ranges.push_back(*range);
    } else {
      readings.sightings.push_back(std::get<Sighting>(row->reading));
    }
  }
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
