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
  FilePath path;
  size_t columns = 0;
  std::vector<double> numbers;
  std::vector<size_t> lines;        ///< of each row, counted from 1
  std::vector<std::string> header;  ///< lower-case column names, if a row above gives them

  size_t rows() const { return lines.size(); }
  std::span<const double> row(size_t index) const { return {&numbers[index * columns], columns}; }
  /// "path:line", for messages.
  std::string place_of(size_t index) const;
};

/// Cells are split by semicolons, white space or commas; with the first two, a comma inside a cell
/// is a decimal comma. Blank rows, `#` comments and text above the first row are skipped.
NumberTable read_number_table(const FilePath& path);

}  // namespace cenote
