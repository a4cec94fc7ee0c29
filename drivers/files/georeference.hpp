#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

/// A place on the WGS 84 ellipsoid.
struct Geodetic {
  double latitude = 0;   ///< degrees
  double longitude = 0;  ///< degrees
  double altitude = 0;   ///< m
};

/// Why it cannot be used, or an empty string.
std::string fault_of(const Geodetic& place);

/// A frame with x east, y north and z up at an origin. It keeps distances, which UTM does not.
class Georeference {
 public:
  explicit Georeference(const Geodetic& origin) : origin_(origin) {}
  /// From latitude, longitude and altitude, or nothing from no numbers. Throws `InputError`.
  static std::optional<Georeference> from(std::span<const double> origin);

  std::vector<double> origin() const {
    return {origin_.latitude, origin_.longitude, origin_.altitude};
  }
  Vector3 local_from(const Geodetic& place) const;
  Geodetic geodetic_from(const Vector3& local) const;

  // These are in the origin's zone, or in a polar one.
  /// Easting, northing and altitude.
  std::vector<Vector3> utm_from(std::span<const Vector3> local) const;
  Geodetic geodetic_from_utm(const Eigen::Vector2d& utm) const;
  int utm_epsg_code() const;

 private:
  Geodetic origin_;
};

/// How to turn a receiver's fixes into those that SLAM takes.
struct GpsConfig {
  std::vector<double> origin = {};   ///< latitude, longitude and altitude
  std::vector<double> antenna = {};  ///< in the body's frame (m)
  double sigma = 1;                  ///< m, of fixes that state none

  /// The first fix sets the origin, if that is empty. With no altitude the fix has no height.
  PositionFix fix_at(const Geodetic& place, bool has_altitude);
  PositionFix fix_at(const Eigen::Vector2d& position) const;
};

}  // namespace cenote
