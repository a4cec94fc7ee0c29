#include "cenote/segslam/internal/closure/particle_check.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/particles/particle_filter.hpp"
#include "cenote/segslam/internal/closure/config.hpp"

namespace cenote {
namespace {

struct PoseParticle {
  Pose map_from_body;
  double log_weight = 0;
};

double log_likelihood(const Octree& map, const Points& points, const Pose& pose) {
  const double farthest = 3 * map.resolution();
  double sum = 0;
  for (const Point& point : points) {
    sum -= square(map.clearance(pose * point.cast<double>(), farthest, Unknown::passes) / farthest);
  }
  return sum;
}

}  // namespace

bool cloud_settles_on(const Octree& map, const Pose& map_from_track,
                      std::span<const Keyframe> keyframes, Motion motion, Random random) {
  const double voxel = map.resolution();
  const Vector6 estimated = mask_of(motion == Motion::planar ? motion : Motion::gravity);
  Vector6 jitter = shift_and_turn(kParticleCheck.first_spread_voxels * voxel, radians(3))
                       .cwiseProduct(estimated);
  ParticleFilter<PoseParticle> filter;
  filter.particles().assign(kParticleCheck.cloud_size, {map_from_track});
  Pose track_from_body = Pose::Identity();
  for (size_t round = 0; round < kParticleCheck.rounds; ++round, jitter *= 0.6) {
    if (round > 0) filter.resample(kParticleCheck.cloud_size, random.uniform());
    const Keyframe& keyframe = keyframes[round * keyframes.size() / kParticleCheck.rounds];
    const Pose before_from_track = std::exchange(track_from_body, keyframe.map_from_body).inverse();
    filter.propose([&](PoseParticle& each) {
      Vector6 noise = jitter;
      for (double& part : noise) part *= random.normal();
      each.map_from_body =
          perturbed(each.map_from_body * before_from_track * track_from_body, noise);
    });
    const Points points = keyframe.observation->for_matching(80).points;
    filter.weigh(
        [&](size_t i) { return log_likelihood(map, points, filter.particles()[i].map_from_body); });
  }

  const Vector3 expected = map_from_track * track_from_body.translation();
  const std::vector<double> weights = filter.weights();
  double squared_error = 0;  // Spread and offset together.
  for (size_t i = 0; i < kParticleCheck.cloud_size; ++i)
    squared_error +=
        weights[i] * (filter.particles()[i].map_from_body.translation() - expected).squaredNorm();
  return squared_error < square(0.6 * kParticleCheck.first_spread_voxels * voxel);
}

}  // namespace cenote
