#include "cenote/filter/internal/sensors/sonar_model.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/sensors/config.hpp"
#include "cenote/octree/internal/device_jobs.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {
namespace {

std::optional<Plane> surface_at(const Octree& map, const Vector3& point) {
  const LocalShape shape = local_shape(map, point, {.widest = 2, .flat_only = true});
  return shape.is_flat ? std::optional(shape.planes[0]) : std::nullopt;
}

double reach_beyond(double range, const Octree& map) { return 1.5 * range + 4 * map.resolution(); }

}  // namespace

BatchedCasts::BatchedCasts(const Octree& evidence, const Scan& scan,
                           std::vector<Pose> map_from_bodies, const Pose& body_from_sensor)
    : beams_(scan.hits.size()) {
  if (!device_takes(map_from_bodies.size() * beams_)) return;
  for (Pose& pose : map_from_bodies) pose = pose * body_from_sensor;
  Points directions;
  float longest = 0;
  for (const Point& hit : scan.hits) {
    directions.push_back(hit.normalized());
    longest = std::max(longest, hit.norm());
  }
  ranges_ = cast_on_device(evidence, map_from_bodies, directions, reach_beyond(longest, evidence));
}

Scan for_weighing(const Scan& scan) {
  return {strided(scan.hits, kSonar.most_beams), {}, scan.beam_width};
}

SonarFit fit_of(const Octree& surfaces, const Octree& evidence, const Scan& scan,
                const Pose& map_from_sensor, double sigma, std::span<const float> cast_ranges) {
  const double voxel = evidence.resolution();
  SonarFit fit;
  const auto add = [&](double error, double variance) {
    const double squared = square(error) / variance;
    fit.log_likelihood += std::log(kSonar.outlier + std::exp(-squared / 2));
    ++fit.known;
    fit.inliers += squared < square(kSonar.inlier_sigmas) ? 1 : 0;
  };

  Points directions;
  std::vector<double> ranges;
  std::vector<RayEnd> ends;
  for (const Point& hit : scan.hits) {
    const Vector3 beam = map_from_sensor.linear() * hit.cast<double>();
    const Vector3 end = map_from_sensor.translation() + beam;
    if (const std::optional<Plane> plane = surface_at(surfaces, end)) {
      add(plane->normal.dot(end - plane->point), plane->variance + square(sigma));
    } else {
      directions.emplace_back(beam.normalized().cast<float>());
      ranges.push_back(beam.norm());
      if (cast_ranges.empty()) continue;
      const float range = cast_ranges[&hit - scan.hits.data()];
      ends.push_back({range, range < 0 ? RayEnd::Cause::out_of_range : RayEnd::Cause::occupied});
    }
  }
  if (ranges.empty()) return fit;

  const double reach = reach_beyond(std::ranges::max(ranges), evidence);
  if (ends.empty())
    ends = evidence.cast(map_from_sensor.translation(), directions, reach, Unknown::passes);
  for (size_t i = 0; i < ends.size(); ++i) {
    if (ends[i].cause == RayEnd::Cause::occupied && ends[i].range <= static_cast<float>(reach)) {
      add(ends[i].range + voxel / 2 - ranges[i],
          square(sigma) + square(2 * voxel) + square(ranges[i] * scan.beam_width));
      fit.log_likelihood += tune("CP", 0);
    } else {
      fit.log_likelihood += std::log(kSonar.neutral);
    }
  }
  return fit;
}

Scan novel_part(Scan scan, const Octree& map, const Pose& map_from_sensor) {
  constexpr Evidence kSure = 50;  // three hits
  const auto evidence_at = [&](const Point& end) {
    return map.evidence(map.voxel_at(map_from_sensor * end.cast<double>()));
  };
  std::erase_if(scan.hits, [&](const Point& hit) { return evidence_at(hit) >= kSure; });
  return scan;
}

double log_likelihood_of(const PositionFix& fix, const Pose& map_from_body) {
  const double squared =
      (map_from_body.translation().head<2>() - fix.position).squaredNorm() / square(fix.sigma);
  return -(kSonar.fix_degrees_of_freedom + 2) / 2 *
         std::log1p(squared / kSonar.fix_degrees_of_freedom);
}

}  // namespace cenote
