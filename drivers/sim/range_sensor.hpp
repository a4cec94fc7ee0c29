#pragma once

#include <array>

#include "cenote/core/internal/fields.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/sim/world.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

enum class SensorPreset { lidar, depth, sonar, multibeam, laser };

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
  double beam_degrees = 0;         ///< across a sonar's cone
  double spurious = 0;             ///< share of the ranges that may be anything
  double elevation_degrees = 0;    ///< of the middle of a lidar's rows
  std::vector<double> mount = {};  ///< x, y, z (m), roll, pitch and yaw (degrees) on the body
};

/// A lost beam looks like one that met nothing, and neither is reported except by a sonar.
struct BeamLosses {
  double share = 0.02;
  double min_range = 0.2;  ///< m; nearer surfaces give no return
};

/// The sensor during one part of a scan.
struct SweepSlice {
  Pose world_from_sensor;
  Pose deskewed_from_sensor;
};

SensorConfig config_of(SensorPreset preset);
Fields fields_of(SensorConfig& config);

/// A simulated spinning lidar, pinhole depth camera or sonar.
class RangeSensor {
 public:
  explicit RangeSensor(const SensorConfig& config);

  /// A sensor that spins goes round once over the `sweep`, and any other uses its last slice. With
  /// no `losses`, every beam is reported.
  Scan scan(const World& world, std::span<const SweepSlice> sweep, const BeamLosses* losses,
            Random random) const;
  Scan scan(const World& world, const Pose& world_from_sensor, Random random) const {
    return scan(world, std::array{SweepSlice{world_from_sensor, Pose::Identity()}}, nullptr,
                random);
  }

 private:
  SensorConfig config_;
  Points directions_;
  std::vector<float> phases_;  // for each beam, the share of the sweep after which it fires
  Points rays_;                // the same number for each beam, over its cone
};

}  // namespace cenote
