#include "cenote/drivers/files/text_cells.hpp"

#include <algorithm>

namespace cenote {
namespace {

std::string_view trimmed(std::string_view text, std::string_view padding = kQuotesAndBlanks) {
  const size_t first = text.find_first_not_of(padding);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(padding) + 1 - first);
}

}  // namespace

void split_cells(std::string_view line, std::string_view separators, TextCells& cells,
                 std::string_view padding) {
  cells.clear();
  const bool runs_are_one = separators.front() == ' ';
  const char first = separators.front();
  const char last = separators.back();
  bool is_quoted = false;
  for (size_t start = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] == '"') is_quoted = !is_quoted;
    if (end < line.size() && (is_quoted || (line[end] != first && line[end] != last))) continue;
    const std::string_view cell = trimmed(line.substr(start, end - start), padding);
    if (!cell.empty() || !runs_are_one) cells.push_back(cell);
    start = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::optional<double> parse_cell(std::string_view cell) {
  if (const auto number = parse_number(cell)) return number;
  std::string plain(cell);
  std::ranges::replace(plain, ',', '.');
  for (const auto& [typeset, typed] : {std::pair("\u2212", "-"), std::pair("\u00a0", "")}) {
    for (size_t at = 0; (at = plain.find(typeset, at)) != std::string::npos;)
      plain.replace(at, std::string_view(typeset).size(), typed);
  }
  return parse_number(plain);
}

NumberTable::Name name_of(std::string_view cell) {
  NumberTable::Name name;
  const size_t bracket = cell.find_first_of("[(");
  if (bracket != std::string_view::npos)
    name.unit =
        lower_case(trimmed(cell.substr(bracket + 1, cell.find_first_of("])") - bracket - 1)));
  for (const char letter : lower_case(cell.substr(0, bracket))) {
    const bool is_plain = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
    if (is_plain || (!name.words.empty() && name.words.back() != '_'))
      name.words += is_plain ? letter : '_';
  }
  if (name.words.ends_with('_')) name.words.pop_back();
  return name;
}

std::string text_in(std::string_view cell) {
  if (cell.size() < 2 || cell.front() != '"' || cell.back() != '"') return std::string(cell);
  std::string text;
  for (size_t i = 1; i + 1 < cell.size(); i += cell[i] == '"' ? 2 : 1) text += cell[i];
  return text;
}

std::string cell_of(std::string_view text) {
  if (text.find_first_of("\",; ") == std::string_view::npos) return std::string(text);
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string inert_cell_of(const std::string& text) {
  const bool could_be_formula = text.find_first_of("=+-@") == text.find_first_not_of(' ');
  return cell_of(could_be_formula && !text.empty() ? "'" + text : text);
}

}  // namespace cenote
