#include "cenote/drivers/sim/range_sensor.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"

namespace cenote {
namespace {

// `across` and `up` run from -1 to 1 over the view.
Vector3 beam_direction(const SensorConfig& config, double across, double up) {
  const FieldOfView& view = config.view;
  const double half_width = radians(view.horizontal_degrees) / 2;
  const double half_height = radians(view.vertical_degrees) / 2;
  if (view.horizontal_degrees < 180) {
    return {1, across * std::tan(half_width), up * std::tan(half_height)};
  }
  return {std::cos(across * half_width), std::sin(across * half_width),
          std::tan(radians(config.elevation_degrees) + up * half_height)};
}

Points rows_of(const SensorConfig& config) {
  // In tiles, because rays that are cast together should stay together.
  constexpr int kTileRows = 4;
  Points directions;
  for (int top = 0; top < config.rows; top += kTileRows) {
    for (int column = 0; column < config.columns; ++column) {
      for (int row = top; row < std::min(top + kTileRows, config.rows); ++row) {
        const Vector3 beam = beam_direction(config, (2.0 * column + 1) / config.columns - 1,
                                            (2.0 * row + 1) / config.rows - 1);
        directions.emplace_back(beam.normalized().cast<float>());
      }
    }
  }
  return directions;
}

// The circles are staggered, so that no two beams sweep the same ring as the vehicle turns.
Points circles_of(const SensorConfig& config) {
  Points directions;
  for (const auto& [from, to, stagger] : {std::tuple(0, 1, 0.5), {0, 2, 0.25}, {1, 2, 0.625}}) {
    for (int beam = 0; beam < config.columns; ++beam) {
      const double angle = 2 * kPi * (beam + stagger) / config.columns;
      directions.emplace_back(
          (std::cos(angle) * Vector3::Unit(from) + std::sin(angle) * Vector3::Unit(to))
              .cast<float>());
    }
  }
  return directions;
}

Points fan_of(const SensorConfig& config) {
  Points directions;
  for (int beam = 0; beam < config.columns; ++beam) {
    const double angle =
        radians(config.view.vertical_degrees) * ((beam + 0.5) / config.columns - 0.5);
    directions.emplace_back(0, std::sin(angle), -std::cos(angle));
  }
  return directions;
}

}  // namespace

SensorConfig config_of(SensorPreset preset) {
  if (preset == SensorPreset::lidar) return {};
  if (preset == SensorPreset::laser) return {.view = {360, 10, 12}, .columns = 720, .rows = 1};
  if (preset == SensorPreset::sonar)
    return {.view = {360, 170, 100, true},
            .columns = 18,
            .rate = 1,
            .noise = 0.1,
            .pattern = BeamPattern::circles,
            .beam_degrees = 2,
            .spurious = 0.05};
  if (preset == SensorPreset::multibeam)
    return {.view = {360, 150, 100, true},
            .rate = 2,
            .noise = 0.1,
            .pattern = BeamPattern::fan,
            .beam_degrees = 0.6,
            .spurious = 0.01};
  return {.view = {80, 60, 4.5}, .columns = 160, .rows = 120, .noise = 0, .relative_noise = 0.01};
}

Fields fields_of(SensorConfig& config) {
  Fields fields = fields_of(config.view);
  fields.insert(
      fields.end(),
      {{"sensor.columns", &config.columns, "Beams across the view", 1, 7000},
       {"sensor.rows", &config.rows, "Beams up the view", 1, 7000},
       {"sensor.rate", &config.rate, "Scans a second", 0.1, 1000},
       {"sensor.noise", &config.noise, "Standard deviation of a range (m)", 0, 10},
       {"sensor.relative_noise", &config.relative_noise, "Further noise, as a share of the range",
        0, 1},
       {"sensor.pattern", Choice(config.pattern, {"grid", "circles", "fan"}),
        "Rows and columns; or the columns on each of three great circles, or in a downward fan"},
       {"sensor.beam_degrees", &config.beam_degrees, "Width of a sonar's beams; 0 for thin rays", 0,
        90},
       {"sensor.spurious", &config.spurious, "Share of the ranges that may be anything", 0, 1},
       {"sensor.elevation_degrees", &config.elevation_degrees,
        "Of the middle of a simulated lidar's view", -45, 45},
       {"sensor.mount", &config.mount,
        "x, y, z (m), roll, pitch and yaw (degrees) of a simulated sensor; empty for a sphere's "
        "centre or the roof",
        -1e3, 1e3}});
  return fields;
}

RangeSensor::RangeSensor(const SensorConfig& config)
    : config_(validated(config)),
      directions_(
          std::array{rows_of, circles_of, fan_of}.at(static_cast<size_t>(config.pattern))(config)) {
  if (!config.mount.empty() && config.mount.size() != 6)
    throw InputError("sensor.mount", "expected six numbers: x,y,z,roll,pitch,yaw");
  const bool spins = config.view.horizontal_degrees >= 180 && config.pattern != BeamPattern::fan;
  const int on_the_edge = config.beam_degrees > 0 ? 8 : 0;
  const auto spread = static_cast<float>(std::tan(radians(config.beam_degrees) / 2));
  for (const Point& axis : directions_) {
    phases_.push_back(spins ? static_cast<float>(0.5 - std::atan2(axis.y(), axis.x()) / (2 * kPi))
                            : 1);
    rays_.push_back(axis);
    for (int i = 0; i < on_the_edge; ++i) {
      const Eigen::AngleAxisf around(static_cast<float>(2 * kPi * i / on_the_edge), axis);
      rays_.push_back((axis + spread * (around * axis.unitOrthogonal())).normalized());
    }
  }
}

Scan RangeSensor::scan(const World& world, std::span<const SweepSlice> sweep,
                       const BeamLosses* losses, Random random) const {
  const size_t in_a_beam = rays_.size() / directions_.size();
  const auto slice_of = [&](size_t beam) {
    return std::min(static_cast<size_t>(phases_[beam] * static_cast<float>(sweep.size())),
                    sweep.size() - 1);
  };
  std::vector<Points> in_world(sweep.size());
  for (size_t ray = 0; ray < rays_.size(); ++ray) {
    const size_t slice = slice_of(ray / in_a_beam);
    in_world[slice].push_back(sweep[slice].world_from_sensor.linear().cast<float>() * rays_[ray]);
  }
  std::vector<std::vector<float>> ranges(sweep.size());
  tbb::parallel_for(size_t{0}, sweep.size(), [&](size_t slice) {
    ranges[slice] = world.cast(sweep[slice].world_from_sensor.translation(), in_world[slice],
                               config_.view.range);
  });

  std::vector<size_t> used(sweep.size(), 0);
  Scan result{{}, {}, radians(config_.beam_degrees)};
  result.hits.reserve(directions_.size());
  for (size_t i = 0; i < directions_.size(); ++i) {
    const size_t slice = slice_of(i);
    const auto end_at = [&](double range) {
      const Point end = directions_[i] * static_cast<float>(range);
      return sweep.size() == 1
                 ? end
                 : Point((sweep[slice].deskewed_from_sensor * end.cast<double>()).cast<float>());
    };
    double range =
        std::ranges::min(std::span(ranges[slice]).subspan(used[slice]++ * in_a_beam, in_a_beam));
    if (config_.spurious > 0 && random.uniform() < config_.spurious)
      range = random.uniform(0, config_.view.range);
    if (std::isinf(range) ||
        (losses != nullptr && (random.uniform() < losses->share || range < losses->min_range))) {
      if (losses == nullptr || result.beam_width > 0)
        result.no_returns.push_back(end_at(config_.view.range));
      continue;
    }
    const double sigma = config_.noise + config_.relative_noise * range;
    const double measured = std::max(range + sigma * random.normal(), 0.0);
    result.hits.push_back(end_at(measured));
  }
  return result;
}

}  // namespace cenote
