#include "cenote/drivers/results/geographic_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/drivers/files/las_writer.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {
namespace {

std::string coordinates_of(const Vector3& local, const Georeference& georeference) {
  const auto [latitude, longitude, altitude] = georeference.geodetic_from(local);
  return fmt::format("[{:.9f},{:.9f},{:.3f}]", longitude, latitude, altitude);
}

std::string geojson_feature(const std::string& properties, const char* type,
                            const std::string& coordinates) {
  return fmt::format(
      R"({{"type":"Feature","properties":{{{}}},"geometry":{{"type":"{}","coordinates":{}}}}})",
      properties, type, coordinates);
}

std::string line_of(const Track& track, const Georeference& georeference) {
  std::vector<std::string> places;
  std::vector<double> times;
  for (const auto& [time, pose] : track.poses) {
    places.push_back(coordinates_of(pose.translation(), georeference));
    times.push_back(time);
  }
  const std::string properties =
      fmt::format(R"("name":{},"times":[{:.6f}])", in_quotes(track.label), fmt::join(times, ","));
  return places.size() == 1 ? geojson_feature(properties, "Point", places.front())
                            : geojson_feature(properties, "LineString",
                                              fmt::format("[{}]", fmt::join(places, ",")));
}

}  // namespace

Facts write_geographic_files(const FilePath& folder, const Scene& scene,
                             const Georeference& georeference) {
  std::vector<std::string> features;
  for (const Track& track : scene.tracks) {
    if (track.is_teammate || &track == &scene.tracks.back())
      features.push_back(line_of(track, georeference));
  }
  write_file(folder / "trajectory.geojson",
             fmt::format("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n",
                         fmt::join(features, ",\n")));
  const std::vector<Vector3> points = surface_points(scene.map);
  if (!points.empty())
    write_las(folder / "map.las", georeference.utm_from(points), georeference.utm_epsg_code());
  return {{"origin", georeference.origin()}, {"epsg", georeference.utm_epsg_code()}};
}

}  // namespace cenote
