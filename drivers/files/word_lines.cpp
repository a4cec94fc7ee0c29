#include "cenote/drivers/files/word_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {

bool WordLines::next() {
  words_.clear();
  while (words_.empty()) {
    if (rest_.empty()) rest_ = block_ = stream_.next_block();
    if (rest_.empty()) break;
    const size_t length = std::min(rest_.find('\n'), rest_.size());
    const std::string_view line = rest_.substr(0, length);
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    ++line_;
    for (size_t start = 0, end = 0; start < line.size() && line[start] != '#'; start = end + 1) {
      for (end = start; end < line.size() && line[end] != ' ' && line[end] != '\t';) ++end;
      if (end > start) words_.push_back(line.substr(start, end - start));
    }
  }
  return !words_.empty();
}

std::string_view WordLines::word(size_t index) const {
  if (index >= words_.size()) {
    fail(fmt::format("this {} line ends early; is the file truncated?",
                     words_.front().substr(0, 40)));
  }
  return words_[index];
}

double WordLines::reading(size_t index) const {
  const auto parsed = parse_number(word(index));
  if (!parsed) fail(fmt::format("\"{}\" is not a number", word(index).substr(0, 40)));
  return *parsed;
}

double WordLines::number(size_t index) const {
  const double value = reading(index);
  if (!std::isfinite(value)) fail("a number is not finite");
  return value;
}

uint64_t WordLines::whole_number(size_t index) const {
  const std::string_view text = word(index);
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) {
    fail(fmt::format("\"{}\" is not a whole number from 0", text.substr(0, 40)));
  }
  return value;
}

void WordLines::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}:{}", path_.string(), line_), cause);
}

}  // namespace cenote
