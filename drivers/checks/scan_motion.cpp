#include "cenote/drivers/checks/scan_motion.hpp"

#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/scan_target.hpp"

namespace cenote {
namespace {

// From 0 for none to 1 for enough.
double progress_of(const Pose& motion, double resolution) {
  return std::max(motion.translation().norm() / std::max(kClip.shift_voxels * resolution, 0.8),
                  angle_of(motion) / kClip.turn);
}

struct Match {
  Alignment alignment = {};
  double fit = 0;
};

// Keeps the match in hand unless one from `start` is clearly better.
void try_from(const Pose& start, const ScanTarget& target, const MatchPoints& points, Match& best) {
  const Alignment alignment = target.aligned(points, start);
  const double fit = target.fit_of(points, alignment);
  if (fit > best.fit + kClip.clearly_better) best = {alignment, fit};
}

}  // namespace

double ScanMotion::gap_to(const Pose& other) const {
  const Vector6 change = difference(other, motion);
  return std::sqrt(std::max(change.dot(information * change), 0.0) /
                   information.topLeftCorner<3, 3>().trace());
}

double ScanMotion::misfit_of(const Pose& other) const {
  return std::min(gap_to(other) / (gap_to(Pose::Identity()) + kMisfit.floor_voxels * resolution),
                  kMisfit.most);
}

std::optional<Pose> odometry_between(const SampledFrame& from, const SampledFrame& to,
                                     const InputConfig& input) {
  const std::optional<Pose> first = from.sensor_pose(input);
  const std::optional<Pose> second = to.sensor_pose(input);
  return first && second ? std::optional(first->inverse() * *second) : std::nullopt;
}

// Every third anchor comes first, so that a few clips span the log. Its start is often at rest.
Clips::Clips(LogSample& sample, InputConfig input, std::vector<InputConfig> readings)
    : sample_(sample), input_(std::move(input)), readings_(std::move(readings)) {
  for (const size_t first : {1, 2, 0}) {
    for (size_t i = first; i < sample.anchors().size(); i += 3)
      waiting_.push_back(sample.anchors()[i]);
  }
}

std::optional<ScanMotion> Clips::measure(const SampledFrame& anchor, const ScanTarget& target,
                                         const SampledFrame& later, const Clip& so_far) const {
  const MatchPoints points = target.points_of(later.read_as(input_).scan.hits);
  Pose steady = Pose::Identity();
  if (!so_far.empty())
    steady = interpolated(steady, so_far.back().motion,
                          static_cast<double>(later.index() - anchor.index()) /
                              static_cast<double>(so_far.back().to->index() - anchor.index()));
  const std::optional<Pose> odometry = odometry_between(anchor, later, input_);
  Match best;
  if (odometry) try_from(*odometry, target, points, best);
  if (best.fit < kClip.sure_fit) try_from(steady, target, points, best);
  if (best.fit < kClip.sure_fit && odometry && so_far.empty()) {
    std::pair<double, std::optional<Pose>> likeliest(best.fit, std::nullopt);
    for (const InputConfig& reading : readings_) {
      const Pose start = odometry_between(anchor, later, reading).value();
      if (const double fit = target.fit_at(points, start); fit > likeliest.first)
        likeliest = {fit, start};
    }
    if (likeliest.second) try_from(*likeliest.second, target, points, best);
  }
  const Matrix6& information = best.alignment.information;
  if (best.fit < kClip.least_fit || !(information.topLeftCorner<3, 3>().trace() > 0))
    return std::nullopt;
  return ScanMotion{&anchor, &later, best.alignment.map_from_scan, information,
                    target.resolution()};
}

void Clips::measure_next() {
  const SampledFrame& anchor = *waiting_.front();
  waiting_.pop_front();
  const SampledFrame* later = sample_.after(anchor, 1);
  if (later == nullptr) return;
  const ScanTarget target(anchor.read_as(input_).scan.hits);
  Clip clip;
  while (later != nullptr) {
    const std::optional<ScanMotion> motion = measure(anchor, target, *later, clip);
    if (!motion) break;
    clip.push_back(*motion);
    const double progress = progress_of(motion->motion, target.resolution());
    const double count = std::ceil(static_cast<double>(later->index() - anchor.index()) *
                                   std::min(kClip.growth, 1.2 / progress));
    if (progress >= 1 || count > static_cast<double>(kClip.most_scans)) break;
    later = sample_.after(anchor, static_cast<size_t>(count));
  }
  failures_ += clip.empty() ? 1 : 0;
  if (!clip.empty()) clips_.push_back(std::move(clip));
}

const std::vector<Clip>& Clips::some() {
  const auto count = [&](auto&& is_counted) -> size_t {
    return std::ranges::count_if(clips_, [&](const Clip& clip) { return is_counted(clip.back()); });
  };
  while (!waiting_.empty() &&
         (count([](const ScanMotion& each) { return !each.is_still(); }) < kClip.enough ||
          count([](const ScanMotion& each) { return angle_of(each.motion) > kClip.least_turn; }) <
              kClip.enough_turning))
    measure_next();
  return clips_;
}

const std::vector<Clip>& Clips::all() {
  while (!waiting_.empty()) measure_next();
  return clips_;
}

}  // namespace cenote
