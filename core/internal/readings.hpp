#pragma once

#include <map>
#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

/// Why a reading cannot be used, or an empty string.
std::string fault_of(const RadioRange& range);
std::string fault_of(const Sighting& sighting);
std::string fault_of(const Height& height);
std::string fault_of(const FeatureImage& image);
std::string fault_of(const PositionFix& fix);

/// robot0, robot1 and so on, which move and so are never taken for anchors or landmarks.
bool is_robot_name(std::string_view name);

/// Gives the frame's time to those of its readings that have none, or a later one.
void stamp_readings(Frame& frame);
/// Adds `later`'s readings to `readings`.
void append(Readings& readings, const Readings& later);

// Loading checks every value.
void transfer_place(Archive& archive, std::optional<Vector3>& place);
/// These two are as teams send them, which is without antennas or a surveyed place.
void transfer(Archive& archive, RadioRange& range);
void transfer(Archive& archive, Sighting& sighting);
void transfer(Archive& archive, Height& height);
void transfer(Archive& archive, FeatureImage& image);
void transfer(Archive& archive, PositionFix& fix);
void transfer(Archive& archive, ImuSample& sample);
/// All of a frame but its scan. Its readings must be stamped.
void transfer_without_scan(Archive& archive, Frame& frame);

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

/// The same of a fix.
struct FixVerdict {
  PositionFix fix;
  double error = 0;  ///< m across the ground
  double weight = 0;
};

/// What a graph has made of a run's readings, and has learnt of their sensors.
struct ReadingResults {
  std::vector<RangeVerdict> ranges = {};
  std::vector<FixVerdict> fixes = {};
  std::vector<Landmark> anchors = {};                ///< those that were not surveyed
  std::optional<double> range_scale = std::nullopt;  ///< the radios' distances over the true ones
  std::map<std::string, double> range_biases = {};   ///< m too long, by the other radio
  std::map<std::string, double> odometry_scales =
      {};  ///< by robot; its distances over the true ones
  std::optional<size_t> aerial_matches = std::nullopt;
};

}  // namespace cenote
