#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/cloud_check.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/checks/scan_target.hpp"
#include "cenote/match/internal/viewpoint.hpp"

namespace cenote {
namespace {

constexpr double kLeastMove = 0.5;  // m

InputConfig in_frame(InputConfig input, CloudFrame frame) {
  input.cloud_frame = frame;
  return input;
}

// How much nearer the points are to the sensor with one reading than with another.
double nearer_by(const Inspection& inspection, const InputConfig& one, const InputConfig& other) {
  std::vector<double> gains;
  for (const SampledFrame* anchor : inspection.anchors())
    gains.push_back(mean_log_range(anchor->read_as(other).scan.hits) -
                    mean_log_range(anchor->read_as(one).scan.hits));
  return percentile(gains, 0.5);
}

bool viewpoints_move(const Inspection& inspection) {
  Box visited;
  for (const SampledFrame* anchor : inspection.anchors())
    visited.extend(anchor->raw().viewpoint.value_or(Pose::Identity()).translation());
  return !visited.isEmpty() &&
         visited.sizes().norm() * unit_or_one(inspection.input.scan_unit) > kLeastMove;
}

const SampledFrame* once_moved(LogSample& sample, const SampledFrame& anchor,
                               const InputConfig& input) {
  for (size_t count = 1; count <= kClip.most_scans; count *= 2) {
    const SampledFrame* later = sample.after(anchor, count);
    const std::optional<Pose> motion =
        later != nullptr ? odometry_between(anchor, *later, input) : std::nullopt;
    if (!motion) break;
    if (motion->translation().norm() > kLeastMove || angle_of(*motion) > kClip.turn / 2)
      return later;
  }
  return nullptr;
}

// How well scans fit earlier ones where the odometry puts them. Zero if it never moves.
double typical_fit(Inspection& inspection, const InputConfig& input) {
  std::vector<double> fits;
  for (const SampledFrame* anchor : strided(inspection.anchors(), 2 * kClip.enough)) {
    const SampledFrame* later = once_moved(inspection.sample, *anchor, input);
    if (later == nullptr) continue;
    const ScanTarget target(anchor->read_as(input).scan.hits);
    fits.push_back(target.fit_at(target.points_of(later->read_as(input).scan.hits),
                                 odometry_between(*anchor, *later, input).value()));
  }
  return percentile(fits, 0.5);
}

// Along a bare corridor, scans in the sensor's frame stay put too. But they stay around its origin.
bool is_better_read(Inspection& inspection, const InputConfig& one, const InputConfig& other) {
  constexpr double kSomewhatNearer = 0.01;
  constexpr double kFarNearer = 0.7;
  constexpr double kClearlyBetter = 0.08;
  const double gain = nearer_by(inspection, one, other);
  if (gain < kSomewhatNearer) return false;
  if (gain > kFarNearer) return true;
  const double fit = typical_fit(inspection, one);
  return fit > kClip.least_fit && fit > typical_fit(inspection, other) + kClearlyBetter;
}

// With no poses: the clouds are far from their origin, or stay put although their middle moves.
bool seem_registered(const Inspection& inspection) {
  constexpr double kFarWidths = 10;
  constexpr double kMovedWidths = 0.08;
  const auto& anchors = inspection.anchors();
  const InputConfig input = in_frame(inspection.input, CloudFrame::sensor);
  size_t far = 0;
  size_t moved = 0;
  size_t fitting = 0;
  for (size_t i = 0; i < anchors.size() && moved - fitting < 3; ++i) {
    Points first = anchors[i]->read_as(input).scan.hits;
    const Vector3 middle = median_of(strided(first, 500));
    const double width = median_range(first, middle);
    far += middle.norm() > kFarWidths * std::max(width, 2.0) ? 1 : 0;
    if (far > 0 || i + 2 >= anchors.size()) continue;
    Points second = anchors[i + 2]->read_as(input).scan.hits;
    if ((median_of(strided(second, 500)) - middle).norm() < kMovedWidths * width) continue;
    for (Points* points : {&first, &second}) {
      for (Point& point : *points) point -= middle.cast<float>();
    }
    const ScanTarget target(first, false);
    const MatchPoints points = target.points_of(second);
    const Alignment alignment = target.aligned(points, Pose::Identity());
    const ScanMotion motion{anchors[i], anchors[i + 2], alignment.map_from_scan,
                            alignment.information, target.resolution()};
    ++moved;
    fitting += target.fit_of(points, alignment) > kClip.least_fit && motion.is_still() ? 1 : 0;
  }
  return 3 * far > anchors.size() || (fitting >= 3 && fitting > 3 * (moved - fitting));
}

void check_against_poses(Inspection& inspection, bool has_viewpoints) {
  InputConfig& input = inspection.input;
  // Poses that came with scans in millimetres are most often in millimetres too.
  InputConfig world = in_frame(input, CloudFrame::world);
  if (inspection.given.odometry.unit == 0) world.odometry.unit = input.scan_unit;
  const InputConfig sensor = in_frame(input, CloudFrame::sensor);
  const bool is_named_fixed = inspection.anchors().front()->raw().cloud_from_body.has_value();
  if (is_named_fixed) {
    if (!is_better_read(inspection, sensor, input)) return;
    input = sensor;
    return inspection.report(Finding::Kind::repaired,
                             "the clouds name a fixed frame, but move with the sensor",
                             "input.cloud_frame=sensor");
  }
  if (input.viewpoint_is_pose) {
    const bool is_world =
        nearer_by(inspection, world, sensor) > 0 && !is_better_read(inspection, sensor, world);
    input.cloud_frame = is_world || is_better_read(inspection, world, sensor) ? CloudFrame::world
                                                                              : CloudFrame::sensor;
    return inspection.report(Finding::Kind::convention,
                             "each scan's viewpoint is its pose, and serves as odometry",
                             input.cloud_frame == CloudFrame::world ? "input.cloud_frame=world"
                                                                    : "input.cloud_frame=sensor");
  }
  if (has_viewpoints && !viewpoints_move(inspection) && is_better_read(inspection, sensor, input))
    input = sensor;
  if (has_viewpoints && viewpoints_move(inspection)) input = sensor;
  if (is_better_read(inspection, world, input)) {
    input = world;
    input.odometry.repairs_jumps = false;
    inspection.report(Finding::Kind::repaired, "the clouds are already in the frame of the poses",
                      "input.cloud_frame=world");
  } else if (input.cloud_frame == CloudFrame::sensor) {
    inspection.report(Finding::Kind::convention,
                      "the points lie around the origin, so the scans' viewpoints are ignored",
                      "input.cloud_frame=sensor");
  }
}

}  // namespace

void check_cloud_frame(Inspection& inspection) {
  if (inspection.anchors().empty()) return;
  InputConfig& input = inspection.input;
  const bool has_viewpoints = std::ranges::any_of(
      inspection.anchors(),
      [](const SampledFrame* each) { return each->raw().viewpoint.has_value(); });
  input.viewpoint_is_pose = !inspection.has_odometry() && input.cloud_frame != CloudFrame::body &&
                            viewpoints_move(inspection);
  if (input.cloud_frame) return;
  if (inspection.has_odometry()) return check_against_poses(inspection, has_viewpoints);
  if (has_viewpoints) {
    if (!is_better_read(inspection, in_frame(input, CloudFrame::sensor), input)) return;
    input.cloud_frame = CloudFrame::sensor;
    return inspection.report(
        Finding::Kind::convention,
        "the points lie around the origin, so the scans' viewpoints are ignored",
        "input.cloud_frame=sensor");
  }
  if (inspection.anchors().front()->raw().cloud_from_body || !seem_registered(inspection)) return;
  inspection.report(Finding::Kind::unsettled,
                    "the clouds are already in one fixed frame, and the log does not say where the "
                    "sensor was, so the trajectory and the free space will be wrong",
                    "Give its poses with --poses FILE, or use scans in the sensor's frame. If "
                    "these are such scans, set input.cloud_frame=sensor");
}

}  // namespace cenote
