#pragma once

#include "cenote/drivers/files/number_table.hpp"

namespace cenote {

// The cells of one row of a table, as people and spreadsheets write them.

using TextCells = std::vector<std::string_view>;

constexpr std::string_view kBlanks = " \t";
constexpr std::string_view kQuotesAndBlanks = " \t\"'";

/// `separators` is one character, or `kBlanks`. Each cell loses its `padding`, and empty ones at
/// the end are dropped, since spreadsheets pad rows with them.
void split_cells(std::string_view line, std::string_view separators, TextCells& cells,
                 std::string_view padding = kQuotesAndBlanks);
/// With full-width letters and typeset minus signs as plain ones, and no non-breaking spaces.
std::string in_ascii(std::string_view text);
/// Reads a number as a spreadsheet may show it: 1,5 or 1,200.5, and (2.5) or 2.5- for a negative.
std::optional<double> parse_cell(std::string_view cell);
NumberTable::Name name_of(std::string_view cell);

/// The cell's text, without the quotes that CSV may put around it.
std::string text_in(std::string_view cell);
/// A CSV cell, in quotes if it needs them.
std::string cell_of(std::string_view text);
/// A CSV cell, with an apostrophe before whatever a spreadsheet would take for a formula.
std::string inert_cell_of(const std::string& text);

}  // namespace cenote
