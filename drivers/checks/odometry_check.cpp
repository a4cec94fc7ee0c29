#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/checks/scan_target.hpp"
#include "cenote/drivers/files/beams.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {
namespace {

std::vector<double> misfits_of(const std::vector<Clip>& clips, const InputConfig& input) {
  std::vector<double> misfits;
  for (const Clip& clip : clips) {
    const ScanMotion& scans = clip.back();
    const std::optional<Pose> odometry = odometry_between(*scans.from, *scans.to, input);
    if (odometry && (!scans.is_still() || scans.misfit_of(*odometry) > kMisfit.contradictory))
      misfits.push_back(scans.misfit_of(*odometry));
  }
  return misfits;
}

// A unit that shrinks the odometry to nothing would explain any scans that seem to stand still.
bool explains_shifts(const std::vector<Clip>& clips, const InputConfig& input) {
  return std::ranges::count_if(clips, [&](const Clip& clip) {
           const ScanMotion& scans = clip.back();
           const std::optional<Pose> odometry = odometry_between(*scans.from, *scans.to, input);
           if (!odometry || scans.is_still()) return false;
           return unit_or_one(input.odometry.unit) == 1 ||
                  2 * scans.gap_to(*odometry) < scans.gap_to(Pose(odometry->linear()));
         }) >= 2;
}

bool has_calibration(const Inspection& inspection) {
  const std::optional<Pose>& calibration = inspection.anchors().front()->raw().camera_from_lidar;
  return calibration && !calibration->matrix().isIdentity(1e-6);
}

// What names alone suggest, which stands unless the scans overrule it.
InputConfig by_convention(const Inspection& inspection) {
  InputConfig input = inspection.input;
  if (has_calibration(inspection) && !input.uses_kitti_calibration)
    input.uses_kitti_calibration = true;
  const Frame& first = inspection.anchors().front()->raw().frame;
  const bool is_body = inspection.log.hints.is_optical && !first.odometry_from_body;
  if (inspection.log.hints.has_unnamed_optics && !is_body && is_in_optical_axes(first.scan.hits) &&
      first.body_from_sensor(2, 2) > std::cos(radians(50)) && input.sensor_rotation.empty())
    input.sensor_rotation = {-90, 0, -90};
  return input;
}

std::string cause_of_rotation(const Pose& rotation) {
  if (rotation.isApprox(level_from_optical(), 1e-6))
    return "the scans are in a camera's optical axes, with z forward, but their frame has x "
           "forward";
  if (rotation.isApprox(level_from_optical().inverse(), 1e-6))
    return "the poses are in a camera's optical axes, with z forward, but the scans have x forward";
  if (rotation(2, 2) < -0.5)
    return "the scans turn against the odometry, as if the sensor were mounted upside down";
  return "the scans move along other axes than the odometry and the sensor's mount say";
}

void report_changes(Inspection& inspection, const InputConfig& found) {
  const auto repaired = [&](const std::string& cause, const std::string& setting) {
    inspection.report(Finding::Kind::repaired, cause, setting);
  };
  const Pose rotation = rotation_of(found.sensor_rotation);
  if (inspection.given.sensor_rotation.empty() && !rotation.matrix().isIdentity(1e-6))
    repaired(cause_of_rotation(rotation),
             fmt::format("input.sensor_rotation={}", fmt::join(found.sensor_rotation, ",")));
  if (found.odometry.has_w_first)
    repaired("the poses agree with the scans only if each quaternion has w first",
             "input.w_first=true");
  if (found.odometry.is_inverted)
    repaired("the poses agree with the scans only if they are inverted",
             "input.inverted_poses=true");
  if (unit_or_one(found.odometry.unit) != 1)
    repaired("the poses agree with the scans only if they are in another unit than metres",
             fmt::format("input.odometry_unit={}", found.odometry.unit));
  if (found.uses_kitti_calibration.value_or(false) && !inspection.given.uses_kitti_calibration)
    inspection.report(Finding::Kind::convention,
                      "the poses are the camera's, and Tr in calib.txt joins the lidar to it",
                      "input.kitti_calibration=true");
  inspection.input = found;
}

// A few seconds may be a delay in logging or a difference of clocks, so both are tried.
void check_clock(Inspection& inspection, Clips& clips) {
  constexpr double kUsualDelay = 0.4;  // s
  const double difference = inspection.log.hints.logged_clock_difference;
  if (!inspection.input.odometry_clock.empty() || std::abs(difference) < kUsualDelay) return;
  InputConfig how = inspection.given;
  how.odometry_clock = {difference};
  LogSample shifted(inspection.log, how);
  std::array<double, 2> gaps{};
  for (const Clip& clip : clips.all()) {
    const ScanMotion& scans = clip.back();
    const SampledFrame* from = shifted.at(scans.from->index());
    const SampledFrame* to = shifted.at(scans.to->index());
    if (from == nullptr || to == nullptr) continue;
    const std::array motions{odometry_between(*scans.from, *scans.to, inspection.input),
                             odometry_between(*from, *to, inspection.input)};
    for (size_t i = 0; i < gaps.size(); ++i)
      gaps[i] += motions[i] ? scans.misfit_of(*motions[i]) : 1;
  }
  const std::string setting = fmt::format("input.odometry_clock={:.3f}", difference);
  const std::string cause = fmt::format(
      "by the times at which they were logged, the odometry's clock is {:.2f} s {} the scans'",
      std::abs(difference), difference > 0 ? "ahead of" : "behind");
  if (gaps[1] < gaps[0] / 2) {
    inspection.input.odometry_clock = how.odometry_clock;
    inspection.report(Finding::Kind::repaired, cause + ", and their motions bear that out",
                      setting);
  } else if (gaps[0] >= gaps[1] / 2) {
    inspection.report(Finding::Kind::unsettled, cause,
                      "If that is no mere delay in logging, set " + setting + ", and otherwise 0");
  }
}

// The scans' shifts over the odometry's, if that factor alone would reconcile the two.
std::optional<double> common_scale(const std::vector<Clip>& clips, const InputConfig& input) {
  constexpr double kLeastFactor = 1.5;
  std::vector<std::pair<const ScanMotion*, Pose>> motions;
  std::vector<double> factors;
  for (const Clip& clip : clips) {
    const ScanMotion& scans = clip.back();
    const std::optional<Pose> odometry = odometry_between(*scans.from, *scans.to, input);
    if (!odometry || scans.misfit_of(*odometry) < kMisfit.doubtful) continue;
    motions.emplace_back(&scans, *odometry);
    factors.push_back(scans.motion.translation().norm() / odometry->translation().norm());
  }
  const double factor = percentile(factors, 0.5);
  if (!std::isnormal(factor) || std::max(factor, 1 / factor) < kLeastFactor) return std::nullopt;
  const size_t explained = std::ranges::count_if(motions, [&](auto each) {
    each.second.translation() *= factor;
    return !each.first->is_still() && each.first->misfit_of(each.second) < kMisfit.doubtful;
  });
  return explained >= 3 && 2 * explained > clips.size() ? std::optional(factor) : std::nullopt;
}

}  // namespace

Hypotheses odometry_hypotheses(const Inspection& inspection) {
  if (!inspection.has_odometry()) return {{inspection.input}};
  const InputConfig& given = inspection.given;
  Hypotheses all{{by_convention(inspection)}};
  const InputConfig usual = all.front().input;
  if (usual.cloud_frame == CloudFrame::world || inspection.anchors().front()->raw().cloud_from_body)
    return all;

  std::vector<std::vector<double>> rotations = axis_rotations();
  for (const double yaw : {45, -45, 135, -135}) rotations.push_back({0, 0, yaw});
  const bool is_planar = is_flat(inspection.anchors().front()->raw().frame.scan.hits);
  std::erase_if(rotations, [&](const std::vector<double>& angles) {
    const Pose rotation = rotation_of(angles);
    return !given.sensor_rotation.empty() ||
           rotation.isApprox(rotation_of(usual.sensor_rotation), 1e-6) ||
           (is_planar && std::abs(rotation(2, 2)) < 0.5);
  });
  if (has_calibration(inspection) && !given.uses_kitti_calibration)
    vary(all, std::array{false},
         [](InputConfig& input, bool value) { input.uses_kitti_calibration = value; });
  if (!given.odometry.has_w_first)
    vary(all, std::array{true},
         [](InputConfig& input, bool value) { input.odometry.has_w_first = value; });
  if (given.odometry.unit == 0)
    vary(all, std::array{0.001, 0.01},
         [](InputConfig& input, double unit) { input.odometry.unit = unit; });
  vary(all, rotations, [](InputConfig& input, const std::vector<double>& angles) {
    input.sensor_rotation = angles;
  });
  if (!given.odometry.is_inverted)
    vary(all, std::array{true},
         [](InputConfig& input, bool value) { input.odometry.is_inverted = value; });
  return all;
}

void check_odometry(Inspection& inspection, Clips& clips) {
  if (inspection.anchors().empty()) return;
  const Hypotheses hypotheses = odometry_hypotheses(inspection);
  if (!inspection.has_odometry()) return report_changes(inspection, by_convention(inspection));
  const InputConfig& usual = hypotheses.front().input;
  Judgement judgement;
  if (raises_doubt(misfits_of(clips.some(), usual)))
    judgement =
        judge(hypotheses, [&](const InputConfig& input) { return misfits_of(clips.all(), input); });
  if (judgement.better && !explains_shifts(clips.all(), *judgement.better))
    judgement.better.reset();
  report_changes(inspection, judgement.better.value_or(usual));
  check_clock(inspection, clips);
  if (judgement.better || inspection.input.odometry_clock != usual.odometry_clock) return;

  if (const auto factor = judgement.is_doubted ? common_scale(clips.all(), usual) : std::nullopt)
    return inspection.report(
        Finding::Kind::unsettled,
        fmt::format("the scans move {:.2g} times as far as the odometry, so their units disagree",
                    *factor),
        "Set input.scan_unit, replay.depth_scale or input.odometry_unit for the one that is not in "
        "metres");
  const bool never_fits = clips.failures() >= 3 && clips.failures() > 3 * clips.some().size();
  if (judgement.is_contradicted || never_fits)
    inspection.report(
        Finding::Kind::unsettled,
        never_fits
            ? "neighbouring scans disagree where the odometry puts them, and could not be matched"
            : "the odometry and the scans disagree on how the sensor moves, and no usual mistake "
              "explains it",
        "Are they of one robot, clock and mount? See --odometry-topic and the input.* settings, or "
        "pass --odometry none");
}

}  // namespace cenote
