#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// The whole of `text` as a number, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// Rows of numbers from a text file, all of one length.
struct NumberTable {
  struct Name {
    std::string words;  ///< in lower case, with every run of other characters as one underscore
    std::string unit;   ///< from brackets after the name
  };

  FilePath path;
  size_t columns = 0;
  std::vector<double> numbers;
  std::vector<size_t> lines;  ///< of each row, counted from 1
  std::vector<Name> header;   ///< if a row or comment above names every column
  /// Under a header, other columns may hold text. For each, the first such cell and its place.
  std::vector<std::string> complaints;

  size_t rows() const { return lines.size(); }
  std::span<const double> row(size_t index) const { return {&numbers[index * columns], columns}; }
  /// "path:line", for messages.
  std::string place_of(size_t index) const;

  /// The column with the first of these names that any has. Failing that, the first whose name ends
  /// in one of those that start with an underscore. Throws `InputError` unless it is all numbers.
  std::optional<size_t> column(std::initializer_list<std::string_view> names) const;
  /// The column of an angle with one name, which may end in its unit.
  std::optional<size_t> angle_column(const std::string& name) const;
  std::optional<size_t> length_column(const std::string& name) const;
  /// What each column's name says that its numbers must be multiplied by to be in SI units.
  std::vector<double> scales() const;
  /// Throws `InputError` unless the first `count` columns are all numbers.
  void require_numbers(size_t count) const;
};

/// Cells are split by semicolons, white space, bars or commas; with the first three, or in quotes,
/// a comma inside a cell is a decimal comma. Blank rows, `#` comments and text above the first row
/// are skipped. So is a first row of fewer than `least_columns`, such as a count of the others.
NumberTable read_number_table(const FilePath& path, size_t least_columns = 1);

std::optional<size_t> time_column_of(const NumberTable& table);

/// A Unix time in seconds, from one in seconds, milliseconds, microseconds or nanoseconds.
double unix_seconds(double time);

}  // namespace cenote
