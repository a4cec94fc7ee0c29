#include "cenote/segslam/internal/tracking/recovery.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/segslam/internal/closure/segment_maps.hpp"
#include "cenote/segslam/internal/tracking/config.hpp"

namespace cenote {

void Recovery::note_fit(const InitialMatch& initial) {
  const Alignment& alignment = initial.alignment;
  usual_stride_ = std::lerp(usual_stride_, initial.motion().translation().norm(), 0.1);
  if (alignment.paired_share == 0 || !alignment.is_trusted()) return;
  usual_fit_ = std::lerp(usual_fit_.value_or(alignment.inlier_share), alignment.inlier_share, 0.2);
}

// A true correction is needed only once. One that recurs comes from the edge of the map, which can
// hold a camera still while it flies down a corridor.
void Recovery::restrain(InitialMatch& initial, const Observation& observation) {
  pull_ *= kRecovery.fading;
  const Vector3 pull =
      pull_ + initial.alignment.map_from_scan.translation() - initial.prior.pose.translation();
  const double most = std::max(kRecovery.most_voxels * config_.resolution,
                               kRecovery.most_sigmas * initial.step.sigma.head<3>().maxCoeff());
  const bool is_recurring = pull.norm() > most && pull_.dot(pull.normalized()) > most / 3;
  if (is_recurring && is_narrow(observation.for_matching(100))) return initial.fall_back();
  pull_ = pull;
}

Recovery::Verdict Recovery::check(const InitialMatch& initial, const Observation& observation,
                                  std::span<const Keyframe> recent, bool has_odometry) {
  const Alignment& found = initial.alignment;
  const bool fits = found.inlier_share >= kRecovery.suspect_share * usual_fit_.value_or(0.5) &&
                    found.inlier_share >= kRecovery.suspect_share * found.paired_share;
  if (fits || !found.is_trusted() || recent.empty() ||
      observation.scan.hit_count() < kRecovery.fewest_hits)
    return {};

  const double voxel = config_.resolution;
  const bool is_guess = !has_odometry || initial.step.motion.translation().norm() >
                                             std::max(10 * voxel, 3 * usual_stride_);
  if (!is_guess && is_narrow(observation.for_matching(100))) return {};

  // The scan as a map of its own, level if the robot's last attitude still holds.
  const Octree known = map_of(recent, voxel);
  const Pose before = initial.before();
  const Pose level_from_body(initial.prior.pose.linear());
  const Keyframe alone{std::make_shared<const Observation>(observation), level_from_body};
  const Octree seen = map_of({&alone, 1}, voxel);

  Points telling;
  for (const Vector3& point : distinctive_points(seen, cell_points(seen), 400))
    telling.emplace_back(point.cast<float>());
  const Overlap as_it_is =
      overlap_of(known, telling, found.map_from_scan * level_from_body.inverse());
  // Odometry that has stalled catches up in one step, which may be only a turn. The match then
  // starts far out, and can end on a wrong wall that contradicts little.
  const SearchWindow near{12 * voxel, 4 * voxel, radians(40)};
  const bool may_have_strayed =
      as_it_is.agreement < kRecovery.little_agreement &&
      (angle_of(initial.step.motion) > near.yaw ||
       (found.map_from_scan.translation() - initial.prior.pose.translation()).norm() >
           near.horizontal);
  // Odometry that leads into new ground explains little and contradicts nothing. That is no reason
  // to search, since some wrong place always overlaps the map more.
  const bool is_contradicted = as_it_is.conflict > 0.08;
  if (!is_contradicted && !may_have_strayed && (!is_guess || as_it_is.agreement > 0.6)) return {};

  const auto guess_at = [](const Pose& pose) {
    return Pose(Eigen::Translation3d(pose.translation()));
  };
  // A door that moves contradicts the map too, but then the rest of the room still agrees.
  const bool is_wrong = is_contradicted && as_it_is.conflict > as_it_is.agreement;
  std::vector<std::pair<Pose, SearchWindow>> searches{{guess_at(initial.prior.pose), near}};
  if (is_guess || is_wrong || may_have_strayed)
    searches.push_back({guess_at(before), {50 * voxel, 8 * voxel, kPi}});
  for (const auto& [guess, window] : searches) {
    const MapMatch match = match_maps(known, seen, guess, window, *config_.motion).front();
    if (match.is_accepted() &&
        match.overlap.score() > as_it_is.score() + kRecovery.clearly_better) {
      return {match.alignment.map_from_scan * level_from_body};
    }
  }
  const bool is_doubtful =
      is_guess && (as_it_is.agreement < 0.1 || as_it_is.conflict_ratio() > 0.25);
  return {std::nullopt, is_wrong || is_doubtful};
}

}  // namespace cenote
