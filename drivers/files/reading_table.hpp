#pragma once

#include <variant>

#include <array>
#include "cenote/core/readings.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

enum class ReadingKind { range, sighting };

/// The usual ones, in the order of the kinds.
inline constexpr std::array kReadingTopics{std::pair(ReadingKind::range, "/ranges"),
                                           std::pair(ReadingKind::sighting, "/sightings")};

/// Ranges and sightings from CSV text, which is the same in a file and in a message.
struct ReadingTable {
  struct Row {
    double time = 0;
    std::string robot;  ///< that took it; empty if the table does not say
    std::string place;  ///< the file and the line
    std::variant<RadioRange, Sighting> reading;
  };

  std::vector<Row> rows;                ///< in order of time
  std::vector<std::string> complaints;  ///< one for each row that was left out

  /// Throws `InputError` if no line names the columns that it needs. `source` is for messages.
  void add(ReadingKind kind, std::string_view text, const std::string& source);
  void add(ReadingKind kind, const FilePath& path) { add(kind, read_text(path), path.string()); }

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
