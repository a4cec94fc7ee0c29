#include "cenote/drivers/sim/range_sensor.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"

namespace cenote {
namespace {

// `across` and `up` run from -1 to 1 over the view.
Vector3 beam_direction(const FieldOfView& view, double across, double up) {
  const double half_width = radians(view.horizontal_degrees) / 2;
  const double half_height = radians(view.vertical_degrees) / 2;
  if (view.horizontal_degrees < 180) {
    return {1, across * std::tan(half_width), up * std::tan(half_height)};
  }
  return {std::cos(across * half_width), std::sin(across * half_width), std::tan(up * half_height)};
}

}  // namespace

SensorConfig config_of(SensorPreset preset) {
  if (preset == SensorPreset::lidar) return {};
  return {.view = {80, 60, 4.5}, .columns = 160, .rows = 120, .noise = 0, .relative_noise = 0.01};
}

Fields fields_of(SensorConfig& config) {
  Fields fields = fields_of(config.view);
  fields.insert(fields.end(),
                {{"sensor.columns", &config.columns, "Beams across the view", 1, 7000},
                 {"sensor.rows", &config.rows, "Beams up the view", 1, 7000},
                 {"sensor.rate", &config.rate, "Scans a second", 0.1, 1000},
                 {"sensor.noise", &config.noise, "Standard deviation of a range (m)", 0, 10},
                 {"sensor.relative_noise", &config.relative_noise,
                  "Further noise, as a share of the range", 0, 1}});
  return fields;
}

RangeSensor::RangeSensor(const SensorConfig& config) : config_(validated(config)) {
  // In tiles, because rays that are cast together should stay together.
  constexpr int kTileRows = 4;
  for (int top = 0; top < config.rows; top += kTileRows) {
    for (int column = 0; column < config.columns; ++column) {
      for (int row = top; row < std::min(top + kTileRows, config.rows); ++row) {
        const Vector3 beam = beam_direction(config.view, (2.0 * column + 1) / config.columns - 1,
                                            (2.0 * row + 1) / config.rows - 1);
        directions_.emplace_back(beam.normalized().cast<float>());
      }
    }
  }
}

Scan RangeSensor::scan(const World& world, const Pose& world_from_sensor, Random random) const {
  const Eigen::Matrix3f rotation = world_from_sensor.linear().cast<float>();
  Points in_world = directions_;
  for (Point& direction : in_world) direction = rotation * direction;
  const auto ranges = world.cast(world_from_sensor.translation(), in_world, config_.view.range);

  Scan result;
  result.hits.reserve(ranges.size());
  for (size_t i = 0; i < ranges.size(); ++i) {
    if (std::isinf(ranges[i])) {
      result.no_returns.emplace_back(directions_[i] * static_cast<float>(config_.view.range));
      continue;
    }
    const double sigma = config_.noise + config_.relative_noise * ranges[i];
    const double measured = std::max(ranges[i] + sigma * random.normal(), 0.0);
    result.hits.emplace_back(directions_[i] * static_cast<float>(measured));
  }
  return result;
}

}  // namespace cenote
