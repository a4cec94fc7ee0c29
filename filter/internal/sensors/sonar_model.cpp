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
  using Source = SonarFit::Beam::Source;
  SonarFit fit;
  fit.beams.resize(scan.hits.size());
  const auto add = [&](size_t beam, Source source, double error, double variance) {
    const double squared = square(error) / variance;
    fit.beams[beam] = {source, std::log(kSonar.outlier + std::exp(-squared / 2))};
    fit.log_likelihood += fit.beams[beam].log_likelihood;
    ++fit.known;
    fit.inliers += squared < square(kSonar.inlier_sigmas) ? 1 : 0;
  };

  Points directions;
  std::vector<double> ranges;
  std::vector<RayEnd> ends;
  std::vector<size_t> cast_beams;
  for (size_t i = 0; i < scan.hits.size(); ++i) {
    const Vector3 beam = map_from_sensor.linear() * scan.hits[i].cast<double>();
    const Vector3 end = map_from_sensor.translation() + beam;
    if (const std::optional<Plane> plane = surface_at(surfaces, end)) {
      add(i, Source::surface, plane->normal.dot(end - plane->point),
          plane->variance + square(sigma));
      fit.beams[i].is_on_level_ground = std::abs(plane->normal.z()) > std::cos(kSonar.level_slope);
    } else {
      directions.emplace_back(beam.normalized().cast<float>());
      ranges.push_back(beam.norm());
      cast_beams.push_back(i);
      if (cast_ranges.empty()) continue;
      const float range = cast_ranges[i];
      ends.push_back({range, range < 0 ? RayEnd::Cause::out_of_range : RayEnd::Cause::occupied});
    }
  }
  if (ranges.empty()) return fit;

  const double reach = reach_beyond(std::ranges::max(ranges), evidence);
  if (ends.empty())
    ends = evidence.cast(map_from_sensor.translation(), directions, reach, Unknown::passes);
  for (size_t i = 0; i < ends.size(); ++i) {
    if (ends[i].cause == RayEnd::Cause::occupied && ends[i].range <= static_cast<float>(reach)) {
      add(cast_beams[i], Source::cast, ends[i].range + voxel / 2 - ranges[i],
          square(sigma) + square(2 * voxel) + square(ranges[i] * scan.beam_width));
    } else {
      fit.log_likelihood += std::log(kSonar.neutral);
    }
  }
  return fit;
}

std::vector<double> compared_log_likelihoods(std::span<const SonarFit> fits, bool is_depth_known) {
  using Source = SonarFit::Beam::Source;
  size_t beams = 0;
  for (const SonarFit& fit : fits) beams = std::max(beams, fit.beams.size());
  std::vector<double> sums(fits.size(), 0);
  for (size_t beam = 0; beam < beams; ++beam) {
    const auto beam_of = [&](const SonarFit& fit) {
      return fit.beams.empty() ? SonarFit::Beam() : fit.beams[beam];
    };
    Source best = Source::nothing;
    double total = 0;
    double count = 0;
    double level = 0;
    for (const SonarFit& fit : fits) {
      const auto [source, log_likelihood, is_level] = beam_of(fit);
      level += is_level ? 1 : 0;
      if (source > best) std::tie(best, total, count) = std::tuple(source, 0.0, 0.0);
      total += source == best ? log_likelihood : 0;
      count += source == best ? 1 : 0;
    }
    if (is_depth_known && level > count / 2) continue;
    for (size_t i = 0; i < fits.size(); ++i) {
      const auto [source, own, is_level] = beam_of(fits[i]);
      sums[i] += source == best              ? own
                 : source == Source::nothing ? total / count
                                             : std::min(own, total / count);
    }
  }
  return sums;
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
