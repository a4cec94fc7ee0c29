#include "cenote/drivers/files/number_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

constexpr std::string_view kPadding = " \t\"'";

std::string_view trimmed(std::string_view text) {
  const size_t first = text.find_first_not_of(kPadding);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kPadding) + 1 - first);
}

// Empty cells at either end are dropped, since spreadsheets pad rows with them.
void split_cells(std::string_view line, std::string_view separators,
                 std::vector<std::string_view>& cells) {
  cells.clear();
  const bool runs_are_one = separators.front() == ' ';
  for (size_t start = 0; start <= line.size();) {
    const size_t end = std::min(line.find_first_of(separators, start), line.size());
    const std::string_view cell = trimmed(line.substr(start, end - start));
    if (!cell.empty() || (!runs_are_one && !cells.empty())) cells.push_back(cell);
    start = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

void split_row(std::string_view line, std::vector<std::string_view>& cells) {
  if (line.find(';') != std::string_view::npos) return split_cells(line, ";", cells);
  if (line.find(',') != std::string_view::npos) {
    split_cells(line, ",", cells);
    const auto has_gap = [](auto cell) { return cell.find_first_of(" \t") != cell.npos; };
    if (std::ranges::none_of(cells, has_gap)) return;
  }
  split_cells(line, " \t", cells);
}

std::optional<double> parse_cell(std::string_view cell) {
  if (const auto number = parse_number(cell)) return number;
  std::string with_point(cell);
  std::ranges::replace(with_point, ',', '.');
  return parse_number(with_point);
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
  std::vector<std::string_view> parts;
  split_cells(line, " \t,;", parts);
  const auto is_number = [](std::string_view part) { return parse_number(part).has_value(); };
  return 2 * std::ranges::count_if(parts, is_number) <= std::ssize(parts);
}

std::vector<std::string> column_names(const std::vector<std::string_view>& cells) {
  std::vector<std::string> names(cells.begin(), cells.end());
  for (std::string& name : names) {
    for (char& letter : name) {
      letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
  }
  return names;
}

void append_row(NumberTable& table, const std::vector<std::string_view>& cells, size_t line) {
  if (table.lines.empty()) table.columns = cells.size();
  table.lines.push_back(line);
  for (const std::string_view cell : cells) {
    const auto number = parse_cell(cell);
    if (!number) {
      throw InputError(table.place_of(table.rows() - 1),
                       fmt::format("\"{}\" is not a number", cell.substr(0, 40)));
    }
    table.numbers.push_back(*number);
  }
  if (cells.size() != table.columns) {
    throw InputError(table.place_of(table.rows() - 1),
                     fmt::format("{} numbers, but line {} has {}; is the file truncated?",
                                 cells.size(), table.lines.front(), table.columns));
  }
}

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

NumberTable read_number_table(const FilePath& path) {
  const std::string text = read_text(path);
  NumberTable table;
  table.path = path;
  std::vector<std::string_view> cells;
  size_t line_number = 0;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line(&text[start], end - start);
    start = end + 1;
    ++line_number;
    const std::string_view content = without_comment(line);
    split_row(content, cells);
    if (cells.empty()) continue;
    if (table.rows() == 0 && is_mostly_words(content)) {
      table.header = column_names(cells);
    } else {
      append_row(table, cells, line_number);
    }
  }
  if (table.rows() == 0) throw InputError(path, "holds no rows of numbers");
  if (table.header.size() != table.columns) table.header.clear();
  return table;
}

}  // namespace cenote
