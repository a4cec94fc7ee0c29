#include "cenote/planner/internal/mission/command.hpp"

#include <algorithm>
#include <charconv>
#include <sstream>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

constexpr std::array<std::string_view, 11> kVerbs{"goal",    "add_goal", "survey",    "cancel",
                                                  "explore", "keep_out", "allow_all", "pause",
                                                  "resume",  "go_home",  "finish"};

std::vector<double> numbers_in(const std::string& word) {
  std::vector<double> numbers;
  std::istringstream parts(word);
  for (std::string part; std::getline(parts, part, ',');) {
    const char* end = part.data() + part.size();
    const std::from_chars_result result =
        std::from_chars(part.data() + (part.starts_with('+') ? 1 : 0), end, numbers.emplace_back());
    if (result.ptr != end || result.ec != std::errc() ||
        !(std::abs(numbers.back()) <= kMaxCoordinate))
      throw InputError("a command's coordinates must be numbers of at most 10,000,000");
  }
  return numbers;
}

// In lower case, with no space beside a comma.
std::vector<std::string> words_in(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream stream(text);
  for (std::string word; stream >> word;) {
    for (char& letter : word) letter = static_cast<char>(std::tolower(letter & 0xff));
    if (words.empty() || (!words.back().ends_with(',') && !word.starts_with(',')))
      words.emplace_back();
    words.back() += word;
  }
  return words;
}

}  // namespace

Command parse_command(const std::string& text) {
  constexpr size_t kLongestCommand = 4000;
  if (text.size() > kLongestCommand) throw InputError("a command is at most 4,000 characters");
  std::string verb;
  std::vector<std::vector<double>> points;
  for (const std::string& word : words_in(text)) {
    if (!points.empty() || std::isalpha(word.front() & 0xff) == 0) {
      points.push_back(numbers_in(word));
    } else {
      verb += (verb.empty() ? "" : "_") + word;
    }
  }
  std::ranges::replace(verb, '-', '_');
  const auto* found = std::ranges::find(kVerbs, verb == "home" ? "go_home" : verb);
  Command command{static_cast<Command::Verb>(found - kVerbs.begin())};
  const bool is_area = command.verb == Command::Verb::keep_out;
  // The two corners may come as one list, as they do for --bounds.
  if (is_area && points.size() == 1) {
    const auto middle = points[0].begin() + std::ssize(points[0]) / 2;
    points = {std::vector(points[0].begin(), middle), std::vector(middle, points[0].end())};
  }
  const size_t size = points.empty() ? 3 : points[0].size();
  const bool has_right_count =
      is_area ? points.size() == 2 : points.empty() == (command.verb > Command::Verb::survey);
  if (found == kVerbs.end() || !has_right_count || size < 2 || size > 3 ||
      std::ranges::count(points, size, &std::vector<double>::size) != std::ssize(points))
    throw InputError(std::string("a command must be ") + kCommandForms);
  command.has_heights = size == 3;
  for (const std::vector<double>& each : points)
    command.points.emplace_back(each[0], each[1], command.has_heights ? each[2] : 0);
  return command;
}

std::string text_of(const Command& command) {
  std::string text(kVerbs.at(static_cast<size_t>(command.verb)));
  for (const Vector3& point : command.points) {
    for (int axis = 0; axis < (command.has_heights ? 3 : 2); ++axis) {
      std::array<char, 32> digits{};
      std::to_chars(digits.begin(), digits.end() - 1, point[axis], std::chars_format::fixed, 3);
      text.append(axis == 0 ? " " : ",").append(digits.data());
    }
  }
  return text;
}

}  // namespace cenote
