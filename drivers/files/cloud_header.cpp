#include "cenote/drivers/files/cloud_header.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>
#include <iterator>
#include <map>
#include <sstream>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {
namespace {

constexpr size_t kLongestHeader = 1 << 16;
constexpr double kLargestChunk = 1 << 30;
constexpr double kShortestTextNumber = 2;  // A digit and a separator.

using Words = std::vector<std::string>;

// Sizes are doubles here, so that no product of a header's claims can overflow.
class HeaderLines {
 public:
  HeaderLines(const FilePath& path, std::string_view last_keyword) : path_(path) {
    const std::string start = read_bytes(path, kLongestHeader);
    std::istringstream stream(start);
    for (std::string line; std::getline(stream, line);) {
      std::istringstream words(line);
      const Words parsed(std::istream_iterator<std::string>{words}, {});
      if (parsed.empty()) continue;
      lines_.push_back(parsed);
      if (parsed.front() != last_keyword) continue;
      const size_t length = stream.eof() ? start.size() : static_cast<size_t>(stream.tellg());
      body_start_ = start.substr(length, 8);
      body_bytes_ = static_cast<double>(file_size(path) - length);
      return;
    }
    fail(fmt::format("the header has no {} line; the file is truncated or of another format",
                     last_keyword));
  }

  const std::vector<Words>& lines() const { return lines_; }
  const std::string& body_start() const { return body_start_; }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(path_, cause); }

  const std::string& word(const Words& line, size_t index) const {
    if (index >= line.size()) fail("the header's " + line.front() + " line is too short");
    return line[index];
  }

  double count(const Words& line, size_t index) const {
    const auto number = parse_number(word(line, index));
    if (!number || *number < 0 || *number != std::floor(*number)) {
      fail(fmt::format("\"{}\" in the header's {} line is not a count", line[index], line.front()));
    }
    return *number;
  }

  void require(double points, double bytes) const {
    if (points > kMostPoints) {
      fail(fmt::format("{:.0f} points is over the limit of 50 million", points));
    }
    if (bytes > body_bytes_) {
      fail(fmt::format(
          "truncated: {:.0f} points need at least {:.0f} bytes, but {:.0f} follow the header",
          points, bytes, body_bytes_));
    }
  }

 private:
  FilePath path_;
  std::vector<Words> lines_;
  std::string body_start_;
  double body_bytes_ = 0;
};

CloudHeader checked_pcd(const FilePath& path) {
  const HeaderLines header(path, "DATA");
  std::map<std::string, Words> entries;
  for (const Words& line : header.lines()) entries[line.front()] = line;
  const auto entry = [&](const std::string& keyword) -> const Words& {
    if (!entries.contains(keyword)) header.fail("the header has no " + keyword + " line");
    return entries[keyword];
  };

  double numbers = 0;
  double point_bytes = 0;
  for (size_t field = 1; field < entry("FIELDS").size(); ++field) {
    const double count = entries.contains("COUNT") ? header.count(entry("COUNT"), field) : 1;
    numbers += count;
    point_bytes += count * header.count(entry("SIZE"), field);
  }
  const double points = header.count(entry("POINTS"), 1);
  const std::string& encoding = header.word(entry("DATA"), 1);
  if (encoding == "ascii") {
    header.require(points, points * numbers * kShortestTextNumber - 1);
  } else if (encoding == "binary") {
    header.require(points, points * point_bytes);
  } else if (encoding != "binary_compressed") {
    header.fail("unknown PCD encoding \"" + encoding + "\"");
  } else if (points > 0) {
    std::array<uint32_t, 2> packed_and_unpacked{};
    std::memcpy(packed_and_unpacked.data(), header.body_start().data(), header.body_start().size());
    header.require(points, 8.0 + packed_and_unpacked[0]);
    if (packed_and_unpacked[1] > points * point_bytes) header.fail("more data than points");
  }
  if (points * point_bytes > kLargestChunk) header.fail("the points are over the limit of 1 GiB");
  if (entries.contains("WIDTH") && entries.contains("HEIGHT") &&
      header.count(entry("WIDTH"), 1) * header.count(entry("HEIGHT"), 1) != points) {
    header.fail("WIDTH times HEIGHT is not POINTS");
  }
  return {static_cast<uint64_t>(points), 0};
}

double ply_type_bytes(const std::string& type) {
  if (type == "double" || type == "float64") return 8;
  if (type.ends_with("short") || type.ends_with("16")) return 2;
  return type.ends_with("char") || type.ends_with("8") ? 1 : 4;
}

CloudHeader checked_ply(const FilePath& path) {
  const HeaderLines header(path, "end_header");
  std::map<std::string, double> counts;
  bool is_text = false;
  double elements = 0;
  double bytes = 0;
  for (const Words& line : header.lines()) {
    if (line.front() == "format") is_text = header.word(line, 1) == "ascii";
    if (line.front() == "element") elements = counts[header.word(line, 1)] = header.count(line, 2);
    if (line.front() == "property") {
      const std::string& type = header.word(line, header.word(line, 1) == "list" ? 2 : 1);
      bytes += elements * (is_text ? kShortestTextNumber : ply_type_bytes(type));
    }
  }
  header.require(counts["vertex"], is_text ? bytes - 1 : bytes);
  return {static_cast<uint64_t>(counts["vertex"]),
          static_cast<uint64_t>(std::min(counts["face"], 1e18))};
}

}  // namespace

CloudHeader checked_cloud_header(const FilePath& path) {
  return extension_of(path) == ".pcd" ? checked_pcd(path) : checked_ply(path);
}

}  // namespace cenote
