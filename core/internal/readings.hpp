#pragma once

#include <span>

#include "cenote/core/readings.hpp"

namespace cenote {

class Archive;

/// Why a reading cannot be used, or an empty string.
std::string fault_of(const RadioRange& range);
std::string fault_of(const Sighting& sighting);

// Loading checks every value.
void transfer(Archive& archive, RadioRange& range);
void transfer(Archive& archive, Sighting& sighting);

/// One for each id, in order: the mean of the estimates near their median, and of those in the map
/// if there are any.
std::vector<Landmark> combined(std::span<const Landmark> estimates);

/// What a pose graph has made of a range.
struct RangeVerdict {
  RadioRange range;
  std::optional<double> error = std::nullopt;  ///< m too long; none if either end has no place
  double weight = 0;                           ///< its switch, from 0 for off to 1 for on
  std::string robot = {};                      ///< in a team
};

}  // namespace cenote
