#include "cenote/drivers/files/georeference.hpp"

#include <GeographicLib/LocalCartesian.hpp>
#include <GeographicLib/UTMUPS.hpp>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

GeographicLib::LocalCartesian tangent_frame_at(const Geodetic& origin) {
  return {origin.latitude, origin.longitude, origin.altitude};
}

int utm_zone_of(const Geodetic& place) {
  return GeographicLib::UTMUPS::StandardZone(place.latitude, place.longitude);
}

}  // namespace

std::string fault_of(const Geodetic& place) {
  if (!(std::abs(place.latitude) <= 90)) return "the latitude must be from -90 to 90 degrees";
  if (!(std::abs(place.longitude) <= 360)) return "the longitude must be from -360 to 360 degrees";
  return std::abs(place.altitude) <= 1e5 ? "" : "the altitude must be within 100 km";
}

std::optional<Georeference> Georeference::from(std::span<const double> origin) {
  if (origin.empty()) return std::nullopt;
  if (origin.size() != 3) throw InputError("gps.origin", "expected latitude,longitude,altitude");
  const Geodetic place{origin[0], origin[1], origin[2]};
  if (const std::string fault = fault_of(place); !fault.empty())
    throw InputError("gps.origin", fault);
  return Georeference(place);
}

Vector3 Georeference::local_from(const Geodetic& place) const {
  Vector3 local;
  tangent_frame_at(origin_).Forward(place.latitude, place.longitude, place.altitude, local.x(),
                                    local.y(), local.z());
  return local;
}

Geodetic Georeference::geodetic_from(const Vector3& local) const {
  Geodetic place;
  tangent_frame_at(origin_).Reverse(local.x(), local.y(), local.z(), place.latitude,
                                    place.longitude, place.altitude);
  return place;
}

std::vector<Vector3> Georeference::utm_from(std::span<const Vector3> local) const {
  const GeographicLib::LocalCartesian frame = tangent_frame_at(origin_);
  const int zone = utm_zone_of(origin_);
  std::vector<Vector3> all;
  try {
    for (const Vector3& point : local) {
      Geodetic place;
      frame.Reverse(point.x(), point.y(), point.z(), place.latitude, place.longitude,
                    place.altitude);
      Vector3& utm = all.emplace_back(0, 0, place.altitude);
      int own_zone = 0;
      bool is_north = true;
      GeographicLib::UTMUPS::Forward(place.latitude, place.longitude, own_zone, is_north, utm.x(),
                                     utm.y(), zone);
      // A run may cross the equator.
      if (is_north != (origin_.latitude >= 0))
        utm.y() += (is_north ? 1 : -1) * GeographicLib::UTMUPS::UTMShift();
    }
  } catch (const GeographicLib::GeographicErr& error) {
    throw InputError("gps.origin", std::string("is too far from the map: ") + error.what());
  }
  return all;
}

Geodetic Georeference::geodetic_from_utm(const Eigen::Vector2d& utm) const {
  Geodetic place = origin_;
  try {
    GeographicLib::UTMUPS::Reverse(utm_zone_of(origin_), origin_.latitude >= 0, utm.x(), utm.y(),
                                   place.latitude, place.longitude);
  } catch (const GeographicLib::GeographicErr& error) {
    throw InputError(error.what());
  }
  return place;
}

int Georeference::utm_epsg_code() const {
  return GeographicLib::UTMUPS::EncodeEPSG(utm_zone_of(origin_), origin_.latitude >= 0);
}

PositionFix GpsConfig::fix_at(const Geodetic& place, bool has_altitude) {
  if (origin.empty()) origin = {place.latitude, place.longitude, has_altitude ? place.altitude : 0};
  const Georeference frame = Georeference::from(origin).value();
  const Vector3 local = frame.local_from(
      {place.latitude, place.longitude, has_altitude ? place.altitude : origin[2]});
  PositionFix fix = fix_at(local.head<2>());
  if (has_altitude) fix.height = local.z();
  return fix;
}

PositionFix GpsConfig::fix_at(const Eigen::Vector2d& position) const {
  if (!antenna.empty() && antenna.size() != 3) throw InputError("gps.antenna", "expected x,y,z");
  return {position, sigma, std::nullopt, 2 * sigma,
          antenna.empty() ? Vector3::Zero() : Vector3(antenna.data())};
}

}  // namespace cenote
