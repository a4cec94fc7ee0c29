#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cenote/core/pose.hpp"

namespace cenote {

// Names have up to 64 bytes. A reading with no time is taken to be from the moment of its scan.

/// A distance that a radio has measured. If the ranges scatter more than `sigma`, SLAM learns that.
struct RadioRange {
  std::string other;                             ///< the name of a beacon or a teammate
  double distance = 0;                           ///< m
  double sigma = 0.02;                           ///< m
  std::optional<Vector3> beacon = std::nullopt;  ///< where it is fixed in the world, if it is
  std::optional<double> time = std::nullopt;     ///< s
  Vector3 antenna = Vector3::Zero();             ///< in the body's frame
  Vector3 other_antenna = Vector3::Zero();       ///< in the teammate's
};

/// A tag, a survivor or any other thing that stays where it is.
struct Sighting {
  std::string id;                             ///< empty while it is too far off to be identified
  Vector3 position = Vector3::Zero();         ///< in the body's frame
  double sigma = 0.05;                        ///< m along each axis
  std::optional<double> time = std::nullopt;  ///< s
  std::optional<Vector3> surveyed = std::nullopt;  ///< where it is in the world, if that is known
};

/// The distance to a level floor, along the body's -z axis.
struct Height {
  double distance = 0;                        ///< m
  std::optional<double> time = std::nullopt;  ///< s
};

/// A point that a camera has followed from image to image.
struct ImageFeature {
  uint64_t id = 0;
  /// x/z and y/z in the optical frame (x right, y down, z forward), with no distortion.
  Eigen::Vector2d direction = Eigen::Vector2d::Zero();
};

/// The features in one image.
struct FeatureImage {
  double time = 0;  ///< s
  Pose body_from_camera = Pose::Identity();
  double pixel = 0.002;  ///< rad, which is one over the focal length
  std::vector<ImageFeature> features = {};
};

/// What has come in since the last scan, besides the scan and the odometry.
struct Readings {
  std::vector<RadioRange> ranges;
  std::vector<Sighting> sightings;
  std::vector<Height> heights = {};
  std::vector<FeatureImage> images = {};  ///< in order of time; used along with an IMU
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
