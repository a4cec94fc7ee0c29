#include "cenote/drivers/files/cloud_header.hpp"

#include <fmt/core.h>

#include <cstring>
#include <iterator>
#include <map>
#include <sstream>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/unpacker.hpp"

namespace cenote {
namespace {

constexpr size_t kLongestHeader = 1 << 16;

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
      length_ = length;
      body_start_ = start.substr(length, 8);
      body_bytes_ = static_cast<double>(file_size(path) - length);
      return;
    }
    fail(fmt::format("the header has no {} line; the file is truncated or of another format",
                     last_keyword));
  }

  const std::vector<Words>& lines() const { return lines_; }
  size_t length() const { return length_; }
  const std::string& body_start() const { return body_start_; }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(path_, cause); }

  const std::string& word(const Words& line, size_t index) const {
    if (index >= line.size()) fail("the header's " + line.front() + " line is too short");
    return line[index];
  }

  double count(const Words& line, size_t index) const {
    const auto number = parse_number(word(line, index));
    if (!number || line[index].find_first_not_of("0123456789") != std::string::npos) {
      fail(fmt::format("\"{}\" in the header's {} line is not a count", line[index], line.front()));
    }
    return *number;
  }

  void require(double points, double bytes) const {
    require_few_enough_points(points, path_);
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
  size_t length_ = 0;
  double body_bytes_ = 0;
};

// The format fixes the order of the lines.
std::map<std::string, Words> pcd_entries(const HeaderLines& header) {
  const Words keywords{"VERSION", "FIELDS", "SIZE",      "TYPE",   "COUNT",
                       "WIDTH",   "HEIGHT", "VIEWPOINT", "POINTS", "DATA"};
  std::map<std::string, Words> entries;
  auto next = keywords.begin();
  for (const Words& line : header.lines()) {
    if (line.front().starts_with('#')) continue;
    next = std::find(next, keywords.end(), line.front() == "COLUMNS" ? "FIELDS" : line.front());
    if (next == keywords.end())
      header.fail("the header's line " + in_quotes(line.front().substr(0, 20)) +
                  " is unknown or out of order");
    entries[*next++] = line;
  }
  for (const std::string keyword : {"FIELDS", "SIZE", "TYPE", "POINTS"}) {
    if (!entries.contains(keyword)) header.fail("the header has no " + keyword + " line");
  }
  return entries;
}

NumberType ply_type(const HeaderLines& header, const std::string& name) {
  constexpr std::array kNames{"char",  "uchar",  "short",   "ushort", "int",   "uint",
                              "float", "double", "int8",    "uint8",  "int16", "uint16",
                              "int32", "uint32", "float32", "float64"};
  const auto* found = std::ranges::find(kNames, name);
  if (found == kNames.end()) header.fail("unknown property type " + in_quotes(name.substr(0, 20)));
  return kNumberTypes[(found - kNames.begin()) % 8];
}

}  // namespace

void require_few_enough_points(double points, const std::string& place) {
  if (points > kMostPoints)
    throw InputError(place, fmt::format("{:.0f} points is over the limit of 50 million", points));
}

PcdHeader checked_pcd_header(const FilePath& path) {
  const HeaderLines header(path, "DATA");
  std::map<std::string, Words> entries = pcd_entries(header);
  PcdHeader checked;
  double numbers = 0;
  double point_bytes = 0;
  double padding_bytes = 0;
  for (size_t field = 1; field < entries["FIELDS"].size(); ++field) {
    const double count = entries.contains("COUNT") ? header.count(entries["COUNT"], field) : 1;
    const double size = header.count(entries["SIZE"], field);
    const std::string type = header.word(entries["TYPE"], field) + entries["SIZE"][field];
    const std::array types{"I1", "U1", "I2", "U2", "I4", "U4", "F4", "F8", "I8", "U8"};
    const auto* found = std::ranges::find(types, type);
    if (count == 0 || count > kLargestChunk || found == types.end())
      header.fail("the field " + in_quotes(entries["FIELDS"][field]) +
                  " has no valid type, size and count");
    checked.fields.push_back({entries["FIELDS"][field], kNumberTypes[found - types.begin()],
                              static_cast<size_t>(count)});
    numbers += count;
    point_bytes += count * size;
    padding_bytes += entries["FIELDS"][field] == "_" ? count * size : 0;
  }
  if (point_bytes == padding_bytes) header.fail("the header names no fields");
  const double points = header.count(entries["POINTS"], 1);
  const std::string& encoding = header.word(entries["DATA"], 1);
  if (encoding == "ascii") {
    header.require(points, points * numbers * kShortestTextNumber - 1);
  } else if (encoding == "binary") {
    header.require(points, points * point_bytes);
  } else if (encoding != "binary_compressed") {
    header.fail("unknown PCD encoding " + in_quotes(encoding.substr(0, 20)));
  } else if (points > 0) {
    constexpr double kMostLzfGain = 90;
    const auto [packed, unpacked] = ByteReader(header.body_start()).get<std::array<uint32_t, 2>>();
    header.require(points, 8.0 + packed);
    if (unpacked != points * point_bytes || unpacked > kMostLzfGain * packed)
      header.fail("truncated or damaged: the compressed data is not the size of its points");
  }
  if (points * point_bytes > kLargestChunk) header.fail("the points are over the limit of 1 GiB");
  const double width = entries.contains("WIDTH") ? header.count(entries["WIDTH"], 1) : points;
  if (width * (entries.contains("HEIGHT") ? header.count(entries["HEIGHT"], 1) : 1) != points)
    header.fail("WIDTH times HEIGHT is not POINTS");
  checked.points = static_cast<uint64_t>(points);
  checked.length = header.length();
  if (encoding != "ascii")
    checked.encoding =
        encoding == "binary" ? PcdHeader::Encoding::binary : PcdHeader::Encoding::compressed;
  if (const Words& line = entries["VIEWPOINT"]; !line.empty())
    checked.viewpoint.assign(line.begin() + 1, line.end());
  return checked;
}

PlyHeader checked_ply_header(const FilePath& path) {
  const HeaderLines lines(path, "end_header");
  PlyHeader header;
  header.length = lines.length();
  double vertices = 0;
  double bytes = 0;
  for (const Words& line : lines.lines()) {
    if (line.front() == "format") {
      header.is_text = lines.word(line, 1) == "ascii";
      header.is_big_endian = line[1] == "binary_big_endian";
    } else if (line.front() == "element") {
      header.elements.push_back(
          {lines.word(line, 1), static_cast<uint64_t>(std::min(lines.count(line, 2), 1e18)), {}});
      vertices += line[1] == "vertex" ? lines.count(line, 2) : 0;
    } else if (line.front() == "property" && !header.elements.empty()) {
      const bool is_list = lines.word(line, 1) == "list";
      const NumberType first = ply_type(lines, lines.word(line, is_list ? 2 : 1));
      header.elements.back().properties.push_back(
          {line.back(), is_list ? ply_type(lines, lines.word(line, 3)) : first,
           is_list ? std::optional(first) : std::nullopt});
      bytes += static_cast<double>(header.elements.back().count) *
               (header.is_text ? kShortestTextNumber : static_cast<double>(first.size));
    }
  }
  lines.require(vertices, header.is_text ? bytes - 1 : bytes);
  return header;
}

}  // namespace cenote
