#pragma once

#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/explorer.hpp"
#include "cenote/tools/cli/request.hpp"

namespace cenote {

enum class RobotPreset { drone };

struct ExploreSettings {
  std::string world;
  RobotPreset robot = RobotPreset::drone;
  SensorPreset sensor = SensorPreset::lidar;
  std::vector<double> start;
  std::vector<double> bounds;
  Drift drift = Drift::typical;
  double time_limit = 0;
};

struct ReplaySettings {
  std::string log;
  std::string odometry;
  std::string poses;
  int first = 0;
  int last = -1;
};

struct MatchSettings {
  std::vector<double> guess;
  double search = 0;
};

/// Everything that decides a run's result.
struct Settings {
  int threads = 0;
  SlamConfig slam;
  ExplorerConfig explorer;
  SensorConfig sensor;
  ExploreSettings explore;
  ReplaySettings replay;
  MatchSettings match;
};

Fields fields_of(Settings& settings);

/// The defaults, then the request's file, then its flags. In each, a preset comes before the
/// settings that refine it.
Settings settings_from(const Request& request);

/// A drone's odometry knows which way is down. Voxels are half its radius, so that it can tell
/// which gaps it fits.
void choose_defaults_for_simulation(Settings& settings);
std::unique_ptr<World> world_of(const Settings& settings);
SimulatorConfig simulator_config_of(const Settings& settings);

}  // namespace cenote
