#include "cenote/filter/internal/sonar_model.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {
namespace {

std::optional<Plane> surface_at(const Octree& map, const Vector3& point) {
  const LocalShape shape = local_shape(map, point, {.widest = 2, .flat_only = true});
  return shape.is_flat ? std::optional(shape.planes[0]) : std::nullopt;
}

}  // namespace

Scan for_weighing(const Scan& scan) {
  constexpr size_t kMostBeams = 64;
  return {strided(scan.hits, kMostBeams), {}, scan.beam_width};
}

EchoFit fit_of(const Octree& surfaces, const Octree& evidence, const Scan& scan,
               const Pose& map_from_sensor, double sigma) {
  // Likelihoods, beside 1 for a perfect range.
  constexpr double kOutlier = 0.05;
  constexpr double kNeutral = 0.5;
  constexpr double kInlierSigmas = 2.5;
  const double voxel = evidence.resolution();
  EchoFit fit;
  const auto add = [&](double error, double variance) {
    const double squared = square(error) / variance;
    fit.log_likelihood += std::log(kOutlier + std::exp(-squared / 2));
    ++fit.known;
    fit.inliers += squared < square(kInlierSigmas) ? 1 : 0;
  };

  Points directions;
  std::vector<double> ranges;
  for (const Point& hit : scan.hits) {
    const Vector3 beam = map_from_sensor.linear() * hit.cast<double>();
    const Vector3 end = map_from_sensor.translation() + beam;
    if (const std::optional<Plane> plane = surface_at(surfaces, end)) {
      add(plane->normal.dot(end - plane->point), plane->variance + square(sigma));
    } else {
      directions.emplace_back(beam.normalized().cast<float>());
      ranges.push_back(beam.norm());
    }
  }
  if (ranges.empty()) return fit;

  const std::vector<RayEnd> ends =
      evidence.cast(map_from_sensor.translation(), directions,
                    1.5 * std::ranges::max(ranges) + 4 * voxel, Unknown::passes);
  for (size_t i = 0; i < ends.size(); ++i) {
    if (ends[i].cause == RayEnd::Cause::occupied) {
      add(ends[i].range + voxel / 2 - ranges[i],
          square(sigma) + square(2 * voxel) + square(ranges[i] * scan.beam_width));
    } else {
      fit.log_likelihood += std::log(kNeutral);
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
  constexpr double kDegreesOfFreedom = 6;  // of Student's t
  const double squared =
      (map_from_body.translation().head<2>() - fix.position).squaredNorm() / square(fix.sigma);
  return -(kDegreesOfFreedom + 2) / 2 * std::log1p(squared / kDegreesOfFreedom);
}

}  // namespace cenote
