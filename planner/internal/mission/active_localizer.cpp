#include "cenote/planner/internal/mission/active_localizer.hpp"

#include <tbb/parallel_for.h>

#include <utility>
#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/voxel_surfaces.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/sonar_free_space.hpp"

namespace cenote {
namespace {

// The steps between voxels would look like relief.
double refined_range(const Octree& map, const Vector3& origin, const Vector3& direction,
                     double range) {
  const std::optional<Plane> plane = map.plane_near(origin + range * direction);
  if (!plane || std::abs(plane->normal.dot(direction)) < kActiveLocalizer.least_incidence)
    return range;
  return plane->normal.dot(plane->point - origin) / plane->normal.dot(direction);
}

}  // namespace

ActiveLocalizer::ActiveLocalizer(Octree prior, const ExplorerConfig& config, double resolution,
                                 HeadingChoice choice, uint64_t seed)
    : prior_(with_surfaces(std::move(prior))),
      config_(config),
      choice_(choice),
      random_(seed, Stream::heading),
      clearance_(config.vehicle.radius + config.safety_margin + 2 * resolution),
      seen_(resolution),
      seen_on_this_leg_(resolution) {}

std::optional<VelocityCommand> ActiveLocalizer::plan(const Frame& frame, const Localizer& localizer,
                                                     double period) {
  const Pose& pose = frame.odometry_from_body.value();
  if (!follower_) follower_.emplace(config_.vehicle, pose);
  observe(frame);
  const Path& path = follower_->path();
  const bool is_blocked =
      !seen_.is_clear(path.front(), path.back(), clearance_ - seen_.resolution(), Unknown::passes);
  if (localizer.is_converged() || is_blocked) follower_->brake();
  if (follower_->has_arrived()) {
    if (localizer.is_converged() || decisions_.size() >= kActiveLocalizer.most_legs)
      return std::nullopt;
    if (waiting_ <= 0) choose(frame, localizer);
  }
  waiting_ -= period;
  if (config_.vehicle.is_wheeled()) return VelocityCommand();
  return follower_->steer(
      pose, period,
      {.rate = waiting_ > 0 ? std::optional(sweeping_rate(config_.vehicle)) : std::nullopt});
}

void ActiveLocalizer::observe(const Frame& frame) {
  const Pose sensor = *frame.odometry_from_body * frame.body_from_sensor;
  const Scan scan = frame.scan.beam_width > 0 ? gate_.passed(frame.scan, sensor) : frame.scan;
  for (Octree* map : {&seen_, &seen_on_this_leg_})
    map->insert(scan, sensor, 1.2 * kActiveLocalizer.leg_voxels * map->resolution());
}

void ActiveLocalizer::choose(const Frame& frame, const Localizer& localizer) {
  const double full_length = kActiveLocalizer.leg_voxels * seen_.resolution();
  std::vector<Pose> priors_from_odometry = localizer.hypotheses(kActiveLocalizer.hypotheses);
  for (Pose& pose : priors_from_odometry) pose = pose * frame.odometry_from_body->inverse();
  const Pose prior_from_odometry =
      localizer.path().back().map_from_body * frame.odometry_from_body->inverse();
  const Vector3 here = follower_->path().front();

  std::array<Leg, kActiveLocalizer.leg_headings> legs;
  tbb::parallel_for(size_t{0}, legs.size(), [&](size_t i) {
    Leg& leg = legs[i];
    leg.direction = level_pose(Vector3::Zero(),
                               2 * kPi * static_cast<double>(i) / kActiveLocalizer.leg_headings) *
                    Vector3::UnitX();
    if (!config_.vehicle.is_wheeled())
      leg.length = safe_length(leg.direction, priors_from_odometry);
    if (config_.bounds &&
        !config_.bounds->contains(prior_from_odometry *
                                  (here + (leg.length + clearance_) * leg.direction)))
      leg.length = 0;
    if (leg.length >= kActiveLocalizer.shortest_share * full_length &&
        choice_ == HeadingChoice::discriminative)
      leg.worth = disagreement(frame, leg.direction, priors_from_odometry);
  });
  for (size_t i = 0; i < legs.size(); ++i) {
    // Where nothing tells the hypotheses apart, new ground is the best hope.
    const double onwards = 2 + legs[i].direction.dot(legs[heading_].direction);
    legs[i].worth = choice_ == HeadingChoice::random
                        ? random_.uniform()
                        : (legs[i].worth + 1e-3 * onwards) * legs[i].length;
    if (legs[i].length < kActiveLocalizer.shortest_share * full_length) legs[i].worth = 0;
  }
  const auto* best = std::ranges::max_element(legs, {}, &Leg::worth);
  if (best->worth == 0) {
    waiting_ = kPi / 2 / sweeping_rate(config_.vehicle);
    decisions_.push_back(
        {frame.time, "localize", prior_from_odometry * here, 0, {}, "no leg is known to be safe"});
    return;
  }
  heading_ = best - legs.begin();
  const Vector3 goal = here + best->length * best->direction;
  follower_->follow({here, goal});
  decisions_.push_back(
      {frame.time, "localize", prior_from_odometry * goal, 0, {}, localizer.doubt()});
  seen_ = std::exchange(seen_on_this_leg_, Octree(seen_.resolution()));
}

double ActiveLocalizer::safe_length(const Vector3& direction,
                                    const std::vector<Pose>& priors_from_odometry) const {
  const Vector3 step =
      kActiveLocalizer.leg_voxels * seen_.resolution() / kActiveLocalizer.steps * direction;
  const Vector3 here = follower_->path().front();
  for (int taken = 0; taken < kActiveLocalizer.steps; ++taken) {
    const Vector3 from = here + taken * step;
    const auto is_free_in = [&](const Pose& prior_from_odometry) {
      return prior_.is_clear(prior_from_odometry * from, prior_from_odometry * (from + step),
                             clearance_, Unknown::blocks);
    };
    // No sensor sees straight above and below the robot, so that much is taken on trust.
    const bool is_beside_the_robot = taken * step.norm() < 2 * clearance_;
    const bool is_known =
        is_beside_the_robot || seen_.is_clear(from, from + step, clearance_, Unknown::blocks) ||
        (!priors_from_odometry.empty() && std::ranges::all_of(priors_from_odometry, is_free_in));
    if (!is_known || !seen_.is_clear(from, from + step, clearance_, Unknown::passes))
      return taken * step.norm();
  }
  return kActiveLocalizer.steps * step.norm();
}

// The sum over pairs of hypotheses of their squared differences in range is in proportion to the
// ranges' variance. It looks a few legs on, at a discount, so that it can cross a plain.
double ActiveLocalizer::disagreement(const Frame& frame, const Vector3& direction,
                                     const std::vector<Pose>& priors_from_odometry) const {
  const Points beams = strided(frame.scan.hits, kActiveLocalizer.beams);
  const double range = std::min(config_.view.range, 200 * prior_.resolution());
  double sum = 0;
  for (int stop = 1; stop <= kActiveLocalizer.stops_in_a_leg * kActiveLocalizer.legs_ahead;
       ++stop) {
    const double legs = static_cast<double>(stop) / kActiveLocalizer.stops_in_a_leg;
    const Pose there = level_pose(follower_->path().front() + legs * kActiveLocalizer.leg_voxels *
                                                                  seen_.resolution() * direction,
                                  std::atan2(direction.y(), direction.x())) *
                       frame.body_from_sensor;
    std::vector<Vector3> moments(beams.size(), Vector3::Zero());  // sums of 1, z and z²
    for (const Pose& prior_from_odometry : priors_from_odometry) {
      const Pose sensor = prior_from_odometry * there;
      if (prior_.evidence(prior_.voxel_at(sensor.translation())) >= 0) return sum;
      Points directions = beams;
      for (Point& each : directions) each = sensor.linear().cast<float>() * each.normalized();
      const std::vector<RayEnd> ends =
          prior_.cast(sensor.translation(), directions, range, Unknown::passes);
      for (size_t i = 0; i < ends.size(); ++i) {
        if (ends[i].cause != RayEnd::Cause::occupied) continue;
        const double z = refined_range(prior_, sensor.translation(), directions[i].cast<double>(),
                                       ends[i].range);
        moments[i] += Vector3(1, z, square(z));
      }
    }
    for (const Vector3& each : moments) {
      if (each[0] == 0) continue;
      const double variance = each[2] / each[0] - square(each[1] / each[0]);
      const double mean = each[1] / each[0];
      const double excess = std::max(variance - square(kActiveLocalizer.noise_share * mean), 0.0);
      sum += std::pow(kActiveLocalizer.discount, legs) * excess /
             (excess + square(kActiveLocalizer.saturating_share * mean));
    }
  }
  return sum;
}

}  // namespace cenote
