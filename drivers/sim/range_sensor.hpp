#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/sim/world.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

enum class SensorPreset { lidar, depth, sonar, multibeam };

enum class BeamPattern {
  grid,     ///< rows and columns over the view
  circles,  ///< `columns` beams on each of three great circles
  fan,      ///< `columns` beams from side to side, downwards
};

struct SensorConfig {
  FieldOfView view;
  int columns = 256;
  int rows = 64;
  double rate = 10;           ///< Hz
  double noise = 0.02;        ///< m, one standard deviation
  double relative_noise = 0;  ///< the same, as a share of the range
  BeamPattern pattern = BeamPattern::grid;
  double beam_degrees = 0;  ///< across a sonar's cone
  double spurious = 0;      ///< share of the ranges that may be anything
};

SensorConfig config_of(SensorPreset preset);
Fields fields_of(SensorConfig& config);

/// A simulated spinning lidar, pinhole depth camera or sonar.
class RangeSensor {
 public:
  explicit RangeSensor(const SensorConfig& config);

  Scan scan(const World& world, const Pose& world_from_sensor, Random random) const;

 private:
  SensorConfig config_;
  Points directions_;
  Points rays_;  // the same number for each beam, over its cone
};

}  // namespace cenote
