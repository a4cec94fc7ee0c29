#include "cenote/filter/internal/readings/start_search.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/rigid_fit.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/filter/internal/readings/config.hpp"
#include "cenote/graph/internal/trilateration.hpp"

namespace cenote {
namespace {

using Places = std::map<std::string, Vector3>;

// The first readings of known places. Their sources are in the frame of `guess`.
struct FirstReadings {
  std::vector<PointPair> points;
  std::vector<std::pair<PointPair, double>> ranges;  // a beacon, the antenna and the distance
  double sigma = 0;                                  // m, of the worst
  std::optional<double> time;

  size_t count() const { return points.size() + ranges.size(); }
};

// Without teammates and unnamed landmarks, and with the places that others have mapped.
std::vector<Frame> alone(std::span<const TeamStep> steps, std::span<const std::string> names,
                         size_t robot, const Places& mapped) {
  constexpr double kMappedSigma = 0.2;  // m
  const auto is_teammate = [&](const std::string& name) {
    return std::ranges::count(names, name) > 0;
  };
  std::vector<Frame> frames;
  for (const TeamStep& step : steps) {
    Readings& readings = frames.emplace_back(step[robot]).readings;
    std::erase_if(readings.ranges, [&](const RadioRange& each) { return is_teammate(each.other); });
    std::erase_if(readings.sightings,
                  [&](const Sighting& each) { return each.id.empty() || is_teammate(each.id); });
    for (Sighting& each : readings.sightings) {
      if (each.surveyed || !mapped.contains(each.id)) continue;
      each.surveyed = mapped.at(each.id);
      each.sigma = std::hypot(each.sigma, kMappedSigma);
    }
  }
  return frames;
}

Pose own_guess(std::span<const Frame> frames, Motion motion) {
  const std::optional<Pose>& odometry = frames.front().odometry_from_body;
  std::vector<ImuSample> samples;
  for (const Frame& frame : frames) {
    if (!samples.empty() && frame.time > samples.front().time + kStartSearch.tilt_seconds) break;
    std::ranges::copy(frame.imu, std::back_inserter(samples));
  }
  return odometry ? *odometry : motion == Motion::free ? level_by(samples) : Pose::Identity();
}

FirstReadings first_readings(std::span<const Frame> frames, const Pose& guess) {
  FirstReadings first;
  for (const Frame& frame : frames) {
    if (first.count() >= kStartSearch.fewest_readings &&
        frame.time > first.time.value() + kStartSearch.first_seconds)
      break;
    const Pose pose = frame.odometry_from_body.value_or(guess);
    for (const RadioRange& each : frame.readings.ranges) {
      if (each.beacon) first.ranges.push_back({{*each.beacon, pose * each.antenna}, each.distance});
    }
    for (const Sighting& each : frame.readings.sightings) {
      if (each.surveyed) first.points.push_back({*each.surveyed, pose * each.position});
    }
    if (const auto& fix = frame.fix) {
      const Vector3 antenna = pose * fix->antenna;
      first.points.push_back(
          {{fix->position.x(), fix->position.y(), fix->height.value_or(antenna.z())}, antenna});
      first.sigma = std::max(first.sigma, fix->sigma);
    }
    if (!first.time && first.count() > 0) first.time = frame.time;
  }
  return first;
}

// The shift that fits the first readings best, once the guess's frame has been turned.
Vector3 shift_after(const Pose& turn, const FirstReadings& first, Motion motion) {
  Vector3 shift;
  if (first.points.empty()) {
    std::vector<RangeFrom> ranges;
    for (const auto& [pair, distance] : first.ranges)
      ranges.push_back({pair.in_target - turn * pair.in_source, distance});
    shift = trilaterate(ranges, 0.1, motion == Motion::planar ? std::optional(0.0) : std::nullopt)
                .position;
  } else {
    std::vector<Vector3> shifts;
    for (const PointPair& pair : first.points)
      shifts.emplace_back(pair.in_target - turn * pair.in_source);
    shift = axis_medians_of(shifts);
  }
  return shift.cwiseProduct(mask_of(motion).head<3>());
}

std::vector<Start> candidates_for(const Frame& first_frame, const Pose& guess,
                                  const FirstReadings& first, Motion motion) {
  std::vector<Start> starts;
  if (first_frame.odometry_from_body)
    starts.push_back({guess, kStartSearch.odometry_shift_sigma, kStartSearch.odometry_yaw_sigma});
  if (first.count() == 0) return starts;
  // A robot may have come a long way before its first reading, and then only a close heading does.
  const double fitted = first.points.empty() ? 0 : yaw_of(robust_level_fit(first.points));
  const double spacing = 2 * kPi / kStartSearch.headings;
  for (int heading = 0; heading < kStartSearch.headings; ++heading) {
    Pose move = level_pose(Vector3::Zero(), fitted + heading * spacing);
    move.translation() = shift_after(move, first, motion);
    starts.push_back({move * guess, kStartSearch.shift_sigma + first.sigma, spacing / 2});
  }
  return starts;
}

std::vector<ReadingFilter> tracked_from(std::span<const Start> starts,
                                        std::span<const Frame> frames, Motion motion) {
  std::vector<ReadingFilter> filters;
  for (const Start& start : starts) filters.push_back({motion, {""}, {start}});
  tbb::parallel_for(size_t{0}, filters.size(), [&](size_t i) {
    for (const Frame& frame : frames) filters[i].step({frame});
  });
  return filters;
}

// Whether every filter that has ended at another heading is far less likely.
bool is_clear_winner(const ReadingFilter& best, std::span<const ReadingFilter> all) {
  constexpr double kSameHeading = 0.2;  // rad
  return std::ranges::all_of(all, [&](const ReadingFilter& other) {
    return other.log_likelihood() < best.log_likelihood() - kStartSearch.lead ||
           angle_of(best.world_from_body(0).inverse() * other.world_from_body(0)) < kSameHeading;
  });
}

}  // namespace

Pose level_by(std::span<const ImuSample> samples) {
  Vector3 up = Vector3::Zero();
  for (const ImuSample& each : samples) up += each.acceleration;
  if (!(up.norm() > 0)) return Pose::Identity();
  const Vector3 axis =
      up.head<2>().isZero(0) ? Vector3::UnitX() : up.cross(Vector3::UnitZ()).normalized();
  return Pose(rotation_by(axis * std::atan2(up.head<2>().norm(), up.z())));
}

Starts search_starts(std::span<const TeamStep> steps, std::span<const std::string> names,
                     Motion motion) {
  Starts found{{}, true};
  Places mapped;
  for (size_t robot = 0; robot < names.size(); ++robot) {
    const std::vector<Frame> frames = alone(steps, names, robot, mapped);
    const Pose guess = own_guess(frames, motion);
    const FirstReadings first = first_readings(frames, guess);
    std::vector<Start> starts = candidates_for(frames.front(), guess, first, motion);
    if (!first.time) {
      // The first robot's start fixes the frame, unless a known place turns up later.
      starts = {robot == 0 ? Start{guess} : Start{guess, kStartSearch.shift_sigma, 0.5}};
      found.is_settled = false;
    }
    if (starts.size() == 1 && robot + 1 == names.size()) {
      found.of_robots.push_back(starts.front());
      break;
    }
    const std::vector<ReadingFilter> filters = tracked_from(starts, frames, motion);
    const auto best = std::ranges::max_element(filters, {}, &ReadingFilter::log_likelihood);
    found.of_robots.push_back(starts[best - filters.begin()]);
    for (const Landmark& each : best->landmarks()) mapped.try_emplace(each.id, each.position);
    const bool is_over = first.time && frames.back().time > *first.time + kStartSearch.longest;
    const bool has_enough = first.count() >= kStartSearch.fewest_readings;
    found.is_settled =
        found.is_settled && (is_over || (has_enough && is_clear_winner(*best, filters)));
  }
  return found;
}

}  // namespace cenote
