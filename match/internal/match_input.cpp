#include "cenote/match/internal/match_input.hpp"

#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {

MatchInput match_input_of(const Scan& scan, const Pose& own_from_sensor, double resolution,
                          double max_range) {
  const Scan usable = condensed(scan, resolution / 2, max_range);
  const Pose centred_from_sensor(own_from_sensor.linear());
  MatchInput input{Octree(resolution), Pose(Eigen::Translation3d(own_from_sensor.translation()))};
  input.map.insert(usable, centred_from_sensor);
  input.map.insert_surface(usable.hits, centred_from_sensor);
  for (const Point& hit : usable.hits)
    input.points.emplace_back(centred_from_sensor.linear().cast<float>() * hit);
  return input;
}

MatchInput match_input_of(const Octree& map, double resolution) {
  const Vector3 middle = (map.bounds().center() / resolution).array().round() * resolution;
  MatchInput input{Octree(resolution), Pose(Eigen::Translation3d(middle))};
  Octree& centred = input.map;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    const int width = std::max(1, static_cast<int>(size * map.resolution() / resolution + 1e-6));
    if (evidence < 0)
      centred.fill(centred.voxel_at(map.centre_of(corner) - middle), width, evidence);
  });
  Points& surface = input.points;
  for (const Vector3& point : surface_points(map)) {
    centred.fill(centred.voxel_at(point - middle), 1, kSurelyOccupied);
    surface.emplace_back((point - middle).cast<float>());
  }
  centred.insert_surface(surface, Pose::Identity());
  return input;
}

}  // namespace cenote
