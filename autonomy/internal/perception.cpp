#include "cenote/autonomy/internal/perception.hpp"

#include <algorithm>
#include <utility>

#include "cenote/autonomy/internal/floor_height.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {

Perception::Perception(const ExplorerConfig& config)
    : config_(config), sensing_(Sensing::stated_by(config)) {}

void Perception::complete(Frame& frame, Slam& slam) {
  const Vehicle& vehicle = config_.vehicle;
  if (frames_++ == 0 && vehicle.is_differential() && vehicle.origin_height < 0)
    sensing_.origin_height = origin_height_in(frame);

  // With no odometry, the last step is taken to repeat.
  const Pose tracked = slam.world_from_track().inverse() * slam.world_from_body();
  const std::optional<Pose> odometry_before =
      std::exchange(last_odometry_, frame.odometry_from_body);
  const std::optional<Pose> tracked_before =
      std::exchange(last_tracked_, slam.scan_count() > 0 ? std::optional(tracked) : std::nullopt);
  const Pose step = odometry_before && last_odometry_
                        ? odometry_before->inverse() * *last_odometry_
                        : tracked_before.value_or(tracked).inverse() * tracked;

  // A sonar has too few beams to learn from, and itself reports those that had no echo.
  const bool is_sonar = config_.view.is_sparse || frame.scan.beam_width > 0;
  if (const std::optional<size_t> sensor = is_sonar ? std::nullopt : sensor_of(frame)) {
    LearntPattern& pattern = patterns_[*sensor];
    // A driver that reports no-returns vouches for them, but a 2D laser's may as well be dark
    // walls.
    const bool is_vouched_for = !frame.scan.no_returns.empty() && !pattern.is_planar();
    Points beams = frame.scan.hits;
    beams.insert(beams.end(), frame.scan.no_returns.begin(), frame.scan.no_returns.end());
    const RangeImage image(is_vouched_for ? beams : frame.scan.hits, pattern.image_from_sensor());
    const Skew skew = pattern.is_narrow() || pattern.is_planar()
                          ? Skew()
                          : Skew{std::acos(std::min(step(2, 2), 1.0)), step.translation().norm()};
    if (pattern.learn(image, skew)) sensing_.view = view_of(patterns_).value_or(sensing_.view);
    if (is_vouched_for) return;
    frame.scan.no_returns =
        no_returns_[*sensor].infer(image, pattern, skew, 2 * slam.config().resolution);
  }
  // Under a wheeled vehicle's horizon, no return means a drop or a dark floor, and never free
  // space.
  std::erase_if(frame.scan.no_returns, [&](const Point& end) {
    return vehicle.is_wheeled() &&
           (frame.body_from_sensor * end.cast<double>()).z() <
               vehicle.max_step - sensing_.origin_height &&
           !sensing_.view.is_planar();
  });
  if (slam.scan_count() > 0)
    stop_at_obstacles(frame, slam.world_from_body() * step, slam.live_map());
}

std::optional<size_t> Perception::sensor_of(const Frame& frame) {
  constexpr size_t kMostSensors = 8;
  constexpr uint64_t kFramesUntilForgotten = 50;
  constexpr size_t kFewestHits = 20;
  for (size_t i = patterns_.size(); i-- > 0;) {
    const Pose offset = patterns_[i].body_from_sensor().inverse() * frame.body_from_sensor;
    if (offset.translation().norm() < 0.01 && angle_of(offset) < RangeImage::kCell / 2) {
      last_frames_[i] = frames_;
      return i;
    }
  }
  for (auto i = std::ssize(patterns_); i-- > 0;) {
    if (frames_ < last_frames_[i] + kFramesUntilForgotten) continue;
    patterns_.erase(patterns_.begin() + i);
    no_returns_.erase(no_returns_.begin() + i);
    last_frames_.erase(last_frames_.begin() + i);
  }
  if (patterns_.size() == kMostSensors ||
      std::ranges::count_if(frame.scan.hits, is_measurement) < ptrdiff_t{kFewestHits})
    return std::nullopt;
  patterns_.emplace_back(frame.body_from_sensor, frame.scan.hits, config_.view);
  no_returns_.emplace_back();
  last_frames_.push_back(frames_);
  return patterns_.size() - 1;
}

// A wall that is nearer than the sensor can measure gives no return either, and must not be erased.
void Perception::stop_at_obstacles(Frame& frame, const Pose& world_from_body,
                                   const Octree& map) const {
  Points& ends = frame.scan.no_returns;
  std::erase_if(ends, [](const Point& end) { return !is_measurement(end); });
  const Pose world_from_sensor = world_from_body * frame.body_from_sensor;
  Points directions = ends;
  for (Point& each : directions)
    each = world_from_sensor.linear().cast<float>() * each.normalized();
  const std::vector<RayEnd> walls =
      map.cast(world_from_sensor.translation(), directions, config_.view.range, Unknown::passes);
  for (size_t i = 0; i < ends.size(); ++i) {
    const float clear = std::max(walls[i].range - 2 * static_cast<float>(map.resolution()), 0.0F);
    if (walls[i].cause == RayEnd::Cause::occupied && clear < ends[i].norm())
      ends[i] = clear * ends[i].normalized();
  }
}

Sensing Perception::sensing(double elapsed) const {
  Sensing result = sensing_;
  result.elapsed = elapsed;
  return result;
}

void Perception::archive(Archive& archive) {
  archive(sensing_, patterns_, no_returns_, last_frames_, frames_, last_odometry_, last_tracked_);
  archive.require(no_returns_.size() == patterns_.size() && last_frames_.size() == patterns_.size(),
                  "the sensors");
}

}  // namespace cenote
