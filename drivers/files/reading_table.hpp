#pragma once

#include <array>
#include <map>
#include <variant>

#include "cenote/core/readings.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

enum class ReadingKind { range, sighting };

/// The usual ones, in the order of the kinds.
inline constexpr std::array kReadingTopics{std::pair(ReadingKind::range, "/ranges"),
                                           std::pair(ReadingKind::sighting, "/sightings")};

/// A row of a table of named places, such as a survey of beacons.
struct NamedPlace {
  std::string robot;  ///< empty if the table does not say
  std::string name;
  Vector3 position;
  std::optional<double> sigma;  ///< m
};
/// Throws `InputError` for any row that cannot be used, or a name that has two places.
std::vector<NamedPlace> read_places(const FilePath& path);

/// A log's readings. Ranges and sightings come from CSV text, which is the same in a file and in a
/// message.
struct ReadingTable {
  struct Row {
    double time = 0;
    std::string robot;  ///< that took it; empty if the table does not say
    std::string place;  ///< the file and the line
    std::variant<RadioRange, Sighting> reading;
    std::array<std::string, 2> antennas = {};  ///< the names of a range's two, if it gives them
  };

  std::vector<Row> rows;                  ///< in order of time
  std::vector<std::string> complaints;    ///< one for each row that was left out
  std::vector<Height> heights = {};       ///< in order of time
  std::vector<FeatureImage> images = {};  ///< likewise
  // These complete the rows as they are handed out.
  std::vector<NamedPlace> beacons = {};
  std::vector<NamedPlace> landmarks = {};
  std::vector<NamedPlace> antennas = {};

  /// Throws `InputError` if no line names the columns that it needs. `source` is for messages.
  void add(ReadingKind kind, std::string_view text, const std::string& source);
  void add(ReadingKind kind, const FilePath& path);
  void add(Row row);

  /// Leaves out, with a complaint, each row for which `fault_of` returns a cause.
  template <typename FaultOf>
  void reject(FaultOf&& fault_of) {
    std::erase_if(rows, [&](const Row& row) {
      const std::string fault = fault_of(row);
      if (!fault.empty()) complaints.push_back(row.place + ": " + fault);
      return !fault.empty();
    });
  }
  void reject_outside(double first, double last);

  /// After the one time, up to and including the other.
  Readings between(double after, double until) const;
  /// The first few complaints, and a count of the rest.
  std::vector<std::string> warnings() const;
};

/// The readings as a table of that kind, with `time` in each row. It is empty if there are none.
std::string table_text_of(const Readings& readings, ReadingKind kind, double time);

}  // namespace cenote
