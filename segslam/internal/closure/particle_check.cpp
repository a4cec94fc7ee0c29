#include "cenote/segslam/internal/closure/particle_check.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {
namespace {

constexpr size_t kCloudSize = 150;
constexpr size_t kRounds = 8;
constexpr double kFirstSpreadVoxels = 3;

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
  Vector6 jitter = shift_and_turn(kFirstSpreadVoxels * voxel, radians(3)).cwiseProduct(estimated);
  std::vector<Pose> cloud(kCloudSize, map_from_track);
  std::vector<Pose> bodies(kCloudSize);
  std::vector<double> weights(kCloudSize);
  Pose track_from_body;
  for (size_t round = 0; round < kRounds; ++round, jitter *= 0.6) {
    const Keyframe& keyframe = keyframes[round * keyframes.size() / kRounds];
    track_from_body = keyframe.map_from_body;
    const Points points = keyframe.observation->for_matching(80).points;
    for (size_t i = 0; i < kCloudSize; ++i) {
      Vector6 noise = jitter;
      for (double& part : noise) part *= random.normal();
      bodies[i] = perturbed(cloud[i] * track_from_body, noise);
      weights[i] = log_likelihood(map, points, bodies[i]);
    }
    weights = normalised_weights(weights);
    const std::vector<size_t> drawn = systematic_draw(weights, kCloudSize, random.uniform());
    for (size_t i = 0; i < kCloudSize; ++i) cloud[i] = bodies[drawn[i]] * track_from_body.inverse();
  }

  const Vector3 expected = map_from_track * track_from_body.translation();
  double squared_error = 0;  // Spread and offset together.
  for (size_t i = 0; i < kCloudSize; ++i)
    squared_error += weights[i] * (bodies[i].translation() - expected).squaredNorm();
  return squared_error < square(0.6 * kFirstSpreadVoxels * voxel);
}

}  // namespace cenote
