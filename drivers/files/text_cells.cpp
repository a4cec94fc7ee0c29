#include "cenote/drivers/files/text_cells.hpp"

#include <algorithm>

namespace cenote {
namespace {

std::string_view trimmed(std::string_view text, std::string_view padding = kQuotesAndBlanks) {
  const size_t first = text.find_first_not_of(padding);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(padding) + 1 - first);
}

// Only a number with both a point and a comma shows which of them groups its thousands.
void drop_thousands_marks(std::string& number) {
  const size_t decimal = number.find_last_of(".,");
  if (decimal == std::string::npos) return;
  const char mark = number[decimal] == '.' ? ',' : '.';
  for (size_t at = decimal; at > 4 && number[at - 4] == mark; at -= 4) number.erase(at - 4, 1);
}

}  // namespace

std::string in_ascii(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = text.substr(i);
    if (rest.starts_with("\u00a0")) {
      ++i;
    } else if (rest.starts_with("\u2212")) {
      plain += '-';
      i += 2;
    } else if (rest.size() > 2 && (rest.starts_with("\xef\xbc") || rest.starts_with("\xef\xbd"))) {
      plain += static_cast<char>((rest[1] == '\xbc' ? 0x20 : 0x60) + (rest[2] & 0x3f));
      i += 2;
    } else {
      plain += text[i];
    }
  }
  return plain;
}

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
  std::string plain = in_ascii(cell);
  if (plain.starts_with('(') && plain.ends_with(')'))
    plain = plain.substr(1, plain.size() - 2) + '-';
  if (plain.ends_with('-')) std::rotate(plain.begin(), plain.end() - 1, plain.end());
  drop_thousands_marks(plain);
  std::ranges::replace(plain, ',', '.');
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
