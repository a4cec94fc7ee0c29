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

// Tries the starts in turn until one fits surely. A later one has to fit clearly better.
Alignment best_from(const ScanTarget& target, const MatchPoints& points,
                    const std::vector<Pose>& starts) {
  constexpr double kSureBeyondOthers = 0.9;
  constexpr double kClearlyBetter = 0.03;
  Alignment best;
  for (const Pose& start : starts) {
    const Alignment own = target.aligned(points, start);
    if (own.inlier_share > best.inlier_share + kClearlyBetter) best = own;
    if (target.fit_of(best) > kSureBeyondOthers) break;
  }
  return best;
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
  for (const size_t first : {0, 2, 1}) {
    for (size_t i = first; i < sample.anchors().size(); i += 3)
      waiting_.push_back(sample.anchors()[i]);
  }
}

void Clips::measure_next() {
  const SampledFrame& anchor = *waiting_.back();
  waiting_.pop_back();
  const SampledFrame* next = sample_.after(anchor, 1);
  if (next == nullptr) return;
  const ScanTarget target(anchor.read_as(input_).scan.hits);
  Clip clip;
  while (next != nullptr) {
    const auto scans = static_cast<double>(next->index() - anchor.index());
    const MatchPoints points = target.points_of(next->read_as(input_).scan.hits);
    std::vector<Pose> starts{Pose::Identity()};
    if (!clip.empty())
      starts[0] =
          interpolated(starts[0], clip.back().motion,
                       scans / static_cast<double>(clip.back().to->index() - anchor.index()));
    const std::optional<Pose> odometry = odometry_between(anchor, *next, input_);
    if (odometry &&
        (clip.empty() || target.fit_at(points, *odometry) > target.fit_at(points, starts[0])))
      starts.insert(starts.begin(), *odometry);
    Alignment best = best_from(target, points, starts);

    if (clip.empty() && odometry && target.fit_of(best) < kClip.sure_fit) {
      std::pair<double, Pose> likeliest(target.fit_of(best), Pose::Identity());
      for (const InputConfig& reading : readings_) {
        const Pose start = odometry_between(anchor, *next, reading).value();
        if (const double fit = target.fit_at(points, start); fit > likeliest.first)
          likeliest = {fit, start};
      }
      if (likeliest.first > target.fit_of(best)) best = target.aligned(points, likeliest.second);
    }
    if (target.fit_of(best) < kClip.least_fit ||
        !(best.information.topLeftCorner<3, 3>().trace() > 0))
      break;

    clip.push_back({&anchor, next, best.map_from_scan, best.information, target.resolution()});
    const double progress = progress_of(best.map_from_scan, target.resolution());
    const double later = std::ceil(scans * std::min(kClip.growth, 1.1 / (progress + 1e-9)));
    if (progress >= 1 || later > kClip.most_scans * kClip.growth / 2) break;
    next = sample_.after(anchor, static_cast<size_t>(later));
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
