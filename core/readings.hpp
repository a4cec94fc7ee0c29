#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cenote/core/pose.hpp"

namespace cenote {

// Names have up to 64 bytes. A reading with no time is taken to be from the moment of its scan.

/// A distance that a radio at the body's origin has measured.
struct RadioRange {
  std::string other;                             ///< the name of a beacon or a teammate
  double distance = 0;                           ///< m
  double sigma = 0.02;                           ///< m
  std::optional<Vector3> beacon = std::nullopt;  ///< where it is fixed in the world, if it is
  std::optional<double> time = std::nullopt;     ///< s
};

/// A tag, a survivor or any other thing that stays where it is.
struct Sighting {
  std::string id;                             ///< empty while it is too far off to be identified
  Vector3 position = Vector3::Zero();         ///< in the body's frame
  double sigma = 0.05;                        ///< m along each axis
  std::optional<double> time = std::nullopt;  ///< s
};

/// What has come in since the last scan, besides the scan and the odometry.
struct Readings {
  std::vector<RadioRange> ranges;
  std::vector<Sighting> sightings;
};

/// What the sightings with one id add up to.
struct Landmark {
  std::string id;
  Vector3 position = Vector3::Zero();
  double sigma = 0;       ///< m, from the places that it was seen from
  size_t sightings = 0;   ///< that agree on it
  bool is_in_map = true;  ///< if not, it was seen only from an island that the map leaves out
};

}  // namespace cenote
