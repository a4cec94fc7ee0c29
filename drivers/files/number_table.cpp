#include "cenote/drivers/files/number_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/text_cells.hpp"
#include "cenote/drivers/files/text_stream.hpp"

namespace cenote {
namespace {

size_t numbers_among(const TextCells& cells) {
  return std::ranges::count_if(cells, [](auto cell) { return parse_cell(cell).has_value(); });
}

// Splits a row by whichever separator makes the most numbers of it, and returns that separator.
std::string_view split_row(std::string_view line, TextCells& cells) {
  std::string_view best = kBlanks;
  size_t most = 0;
  for (const std::string_view separator : {";", "|", "\t", ",", " \t"}) {
    if (line.find_first_of(separator) == std::string_view::npos) continue;
    split_cells(line, separator, cells);
    const size_t numbers = numbers_among(cells);
    if (numbers > most) best = separator;
    most = std::max(most, numbers);
    // Decimal commas make as many numbers again of a row that these have split properly.
    if (separator != "," && cells.size() > 1 && numbers == cells.size()) break;
  }
  // Runs of tabs line up columns more often than they mark empty cells.
  if (best == "\t" && line.find("\t\t") != std::string_view::npos) best = kBlanks;
  split_cells(line, best, cells);
  return best;
}

// A spreadsheet's errors start like comments, but stand where a number should be.
std::string_view without_comment(std::string_view line) {
  const size_t mark = std::min(line.find('#'), line.size());
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.substr(mark).starts_with(error)) return line;
  }
  return line.substr(0, mark);
}

// Split every way at once, so that a damaged first row is not taken for a title.
bool is_mostly_words(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced,
      [](char letter) { return std::string_view(",;|\"").find(letter) != std::string_view::npos; },
      ' ');
  TextCells parts;
  split_cells(spaced, kBlanks, parts);
  return 2 * numbers_among(parts) <= parts.size();
}

// Counting lines is far quicker than reading them.
void refuse_too_many_lines(const FilePath& path) {
  constexpr uint64_t kShortestLine = 6;
  constexpr uint64_t kLinesOfHeader = 10;
  constexpr uint64_t kStride = 1 << 20;
  const InputFile file(path);
  if (file.size() < kShortestLine * kMostPoints) return;
  uint64_t lines = 0;
  for (uint64_t offset = 0; offset < file.size(); offset += kStride) {
    lines += std::ranges::count(file.read(offset, kStride), '\n');
    if (lines > kMostPoints + kLinesOfHeader)
      throw InputError(path, "is over the limit of 50 million points or rows");
  }
}

// What a number in each unit must be multiplied by to be in SI units.
const std::map<std::string, double>& unit_scales() {
  static const std::map<std::string, double> scales{{"s", 1},
                                                    {"sec", 1},
                                                    {"seconds", 1},
                                                    {"ms", 1e-3},
                                                    {"us", 1e-6},
                                                    {"\u00b5s", 1e-6},
                                                    {"ns", 1e-9},
                                                    {"m", 1},
                                                    {"metres", 1},
                                                    {"meters", 1},
                                                    {"cm", 1e-2},
                                                    {"mm", 1e-3},
                                                    {"millimetres", 1e-3},
                                                    {"millimeters", 1e-3},
                                                    {"km", 1e3},
                                                    {"ft", 0.3048},
                                                    {"rad", 1},
                                                    {"radians", 1},
                                                    {"deg", radians(1)},
                                                    {"degree", radians(1)},
                                                    {"degrees", radians(1)},
                                                    {"\u00b0", radians(1)}};
  return scales;
}

std::string unit_in(std::string_view cell) {
  std::string unit = lower_case(cell);
  std::erase_if(unit, [](char letter) {
    return std::string_view("[]() ").find(letter) != std::string_view::npos;
  });
  return unit;
}

// Columns with no unit, such as a quaternion's, have a dash, a one or nothing.
bool is_row_of_units(const TextCells& cells) {
  size_t units = 0;
  size_t others = 0;
  for (const std::string_view cell : cells) {
    const std::string unit = unit_in(cell);
    const bool is_none = unit.empty() || unit == "-" || unit == "1" || unit == "none";
    (unit_scales().contains(unit) ? units : others) += is_none ? 0 : 1;
  }
  return units > others || (others == 0 && std::ranges::count(cells, "-") > 1);
}

bool is_row_of_totals(std::string_view row) {
  const size_t start = std::min(row.find_first_not_of(" \t,;\""), row.size());
  return lower_case(row.substr(start, 5)) == "total";
}

class TableReader {
 public:
  TableReader(const FilePath& path, size_t least_columns) : least_columns_(least_columns) {
    table_.path = path;
  }

  void read(std::string_view line) {
    ++line_number_;
    const std::string_view content = without_comment(line);
    const bool is_blank = content.find_first_not_of(" \t,;\"\x1a") == std::string_view::npos;
    if (table_.rows() > 0) {
      if (!is_blank && !is_row_of_totals(content)) add_row(content);
    } else if (!is_blank && !is_mostly_words(content) && !is_count(content) && !is_units(content)) {
      start(content);
    } else if (line.find_first_not_of(" \t,;\"#") != std::string_view::npos) {
      above_.emplace_back(is_blank ? line.substr(line.find_first_not_of(" \t#")) : content);
      if (above_.size() > kLinesAboveKept) above_.erase(above_.begin());
    }
  }

  NumberTable finish() {
    if (table_.rows() == 0) throw InputError(table_.path, "holds no rows of numbers");
    return std::move(table_);
  }

 private:
  static constexpr size_t kLinesAboveKept = 3;

  bool is_count(std::string_view row) {
    if (line_number_ > 1 || row.find_first_not_of("0123456789 x") != std::string_view::npos)
      return false;
    split_cells(row, kBlanks, cells_);
    return numbers_among(cells_) < least_columns_;
  }

  bool is_units(std::string_view row) {
    split_row(row, cells_);
    return !above_.empty() && is_row_of_units(cells_);
  }

  size_t leading_empty_cells() const {
    return std::ranges::find_if_not(cells_, &std::string_view::empty) - cells_.begin();
  }

  // Loggers and spreadsheets put one between the names and the numbers.
  std::vector<std::string> take_row_of_units() {
    std::vector<std::string> units;
    if (above_.size() < 2) return units;
    split_cells(above_.back(), separator_, cells_);
    if (!is_row_of_units(cells_)) return units;
    for (const std::string_view cell : cells_) units.push_back(unit_in(cell));
    above_.pop_back();
    return units;
  }

  void start(std::string_view row) {
    separator_ = split_row(row, cells_);
    const size_t filled = cells_.size();
    margin_ = leading_empty_cells();
    table_.columns = filled - margin_;
    const std::vector<std::string> units = take_row_of_units();
    for (auto line = above_.rbegin(); line != above_.rend() && table_.header.empty(); ++line) {
      for (const std::string_view separator : {separator_, kBlanks, std::string_view(",")}) {
        split_cells(*line, separator, cells_);
        // A row may leave the last of its named columns empty.
        const bool is_wider =
            cells_.size() > filled && separator == separator_ && separator != kBlanks;
        if (cells_.size() != filled && !is_wider) continue;
        margin_ = std::min(margin_, leading_empty_cells());
        for (size_t i = margin_; i < cells_.size(); ++i)
          table_.header.push_back(name_of(cells_[i]));
        table_.columns = table_.header.size();
        table_.complaints.resize(table_.columns);
        break;
      }
    }
    for (size_t i = 0; i < table_.header.size() && margin_ + i < units.size(); ++i) {
      if (table_.header[i].unit.empty()) table_.header[i].unit = units[margin_ + i];
    }
    add_row(row);
    least_cells_ = filled;
  }

  void add_row(std::string_view row) {
    split_cells(row, separator_, cells_);
    if (cells_.size() != margin_ + table_.columns && cells_.size() != least_cells_)
      split_row(row, cells_);
    table_.lines.push_back(line_number_);
    const auto complaint = [&](const std::string& cause) {
      return table_.place_of(table_.rows() - 1) + ": " + cause;
    };
    if (leading_empty_cells() < margin_)
      throw InputError(complaint(fmt::format(
          "starts further left than line {}, which lacks a number", table_.lines.front())));
    const size_t count = cells_.size() - std::min(margin_, cells_.size());
    const bool is_named = !table_.header.empty();
    for (size_t i = 0; i < (is_named ? table_.columns : count); ++i) {
      const std::string_view cell = i < count ? cells_[margin_ + i] : "";
      const std::optional<double> number = parse_cell(cell);
      table_.numbers.push_back(number.value_or(std::nan("")));
      if (number || (is_named && !table_.complaints[i].empty())) continue;
      const std::string message =
          complaint(i < count ? fmt::format("\"{}\" is not a number", cell.substr(0, 40))
                              : "the row ends early; is the file truncated?");
      if (!is_named) throw InputError(message);
      table_.complaints[i] = message;
    }
    if (count > table_.columns ||
        (count < table_.columns && (!is_named || separator_ == kBlanks))) {
      throw InputError(
          complaint(fmt::format("{} numbers, but line {} has {}; is the file truncated?", count,
                                table_.lines.front(), table_.columns)));
    }
  }

  size_t least_columns_;
  NumberTable table_;
  std::vector<std::string> above_;  // the last lines before the first row
  std::string_view separator_;
  size_t margin_ = 0;  // empty columns on the left
  size_t least_cells_ = 0;
  size_t line_number_ = 0;
  TextCells cells_;
};

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, number);
  return result.ec == std::errc() && result.ptr == end ? std::optional(number) : std::nullopt;
}

std::string NumberTable::place_of(size_t index) const {
  return fmt::format("{}:{}", path.string(), lines[index]);
}

std::optional<size_t> NumberTable::column(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    const auto found = std::ranges::find_if(header, [&](const Name& each) {
      return name.starts_with('_') ? each.words.ends_with(name) || each.words == name.substr(1)
                                   : each.words == name;
    });
    if (found == header.end()) continue;
    const size_t index = found - header.begin();
    if (!complaints[index].empty()) throw InputError(complaints[index]);
    return index;
  }
  return std::nullopt;
}

std::vector<double> NumberTable::scales() const {
  const std::map<std::string, double>& of_units = unit_scales();
  std::vector<double> result(columns, 1);
  for (size_t i = 0; i < header.size(); ++i) {
    const auto& [words, unit] = header[i];
    const auto found = of_units.find(unit.empty() ? words.substr(words.rfind('_') + 1) : unit);
    if (found != of_units.end()) result[i] = found->second;
  }
  return result;
}

std::optional<size_t> NumberTable::angle_column(const std::string& name) const {
  return column({name, name + "_rad", name + "_deg"});
}

std::optional<size_t> NumberTable::length_column(const std::string& name) const {
  return column({name, name + "_m", name + "_cm", name + "_mm"});
}

std::optional<size_t> time_column_of(const NumberTable& table) {
  return table.column({"_header_stamp", "time", "timestamp", "time_stamp", "t", "stamp", "time_s",
                       "timestamp_s", "time_ms", "time_us", "time_ns", "timestamp_ms",
                       "timestamp_us", "timestamp_ns"});
}

void NumberTable::require_numbers(size_t count) const {
  for (size_t i = 0; i < std::min(count, complaints.size()); ++i) {
    if (!complaints[i].empty()) throw InputError(complaints[i]);
  }
}

NumberTable read_number_table(const FilePath& path, size_t least_columns) {
  refuse_too_many_lines(path);
  TableReader reader(path, least_columns);
  TextStream stream(path);
  for (std::string block; !(block = stream.next_block()).empty();) {
    for (size_t start = 0, end = 0; start < block.size(); start = end + 1) {
      end = std::min(block.find('\n', start), block.size());
      reader.read(std::string_view(block).substr(start, end - start));
    }
  }
  return reader.finish();
}

double unix_seconds(double time) {
  constexpr double kYear5000 = 1e11;
  double units = 1;
  while (time / units >= kYear5000 && units < 1e9) units *= 1000;
  return time / units;
}

}  // namespace cenote
