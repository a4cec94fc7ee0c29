#pragma once

#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/files/input_config.hpp"
#include "cenote/drivers/ros2/live_config.hpp"
#include "cenote/drivers/settings/request.hpp"
#include "cenote/drivers/sim/radio.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/keypoints/internal/detectors.hpp"
#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/match/internal/object_clique.hpp"
#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/mission/active_localizer.hpp"

namespace cenote {

enum class DeviceChoice { automatic, cpu, cuda };

enum class RobotPreset { drone, rover, auv, diff };
enum class Dynamics { real, ideal };

/// A simulated robot that stays lost for this long (s) is stuck, since nobody will resume it.
constexpr double kPatienceWhenSimulated = 30;

struct ExploreSettings {
  std::string world;
  RobotPreset robot = RobotPreset::drone;
  SensorPreset sensor = SensorPreset::lidar;
  std::vector<double> start;
  std::vector<double> bounds;
  std::vector<double> smoke;
  Drift drift = Drift::typical;
  Dynamics dynamics = Dynamics::real;
  RealDynamics real;
  bool has_open_sky = false;
  double fix_seconds = 0;
  double fix_sigma = 1;
  int robots = 1;
  bool knows_starts = true;
  bool has_station = false;
  std::vector<double> fail_at;
  int walkers = 0;
  std::vector<double> doors;
  double pace = 0;
  bool measures_coverage = false;
  bool is_randomized = false;
};

/// What the operator asks for, and who else may.
struct MissionSettings {
  std::vector<double> goals;
  std::vector<double> keep_out;
  bool accepts_commands = false;
  std::string key_file;
  bool trusts_ros_network = false;
  bool is_base_led = false;
  std::string base_tags;
};

struct TeamSettings {
  std::string name;
  std::string member;
  int priority = 0;
  std::vector<double> start;
  Network network;
  team::TeamConfig config;
};

struct ReplaySettings {
  std::string log;
  std::string odometry;
  std::string poses;
  std::string topic;
  std::string odometry_topic;
  std::vector<double> camera;
  double depth_scale = 0;
  int first = 0;
  int last = -1;
  std::string fixes;
  std::string imu_topic;
  std::string ranges;
  std::string landmarks;
  Recognizer recognizer = Recognizer::search;
  std::string ignore;  ///< names of inputs, separated by commas
  std::string camera_topic;
  std::string beacon_survey;
  std::string landmark_survey;
  std::string antennas;
};

struct AerialSettings {
  std::string image;
  std::string edges;
  std::vector<double> start;
};

struct LocalizeSettings {
  std::string map;
  std::vector<double> start;
  double start_error = 0;
  HeadingChoice headings = HeadingChoice::discriminative;
  bool then_explore = true;
  bool refines = false;
};

struct EntropySettings {
  int samples = 8;
  std::vector<double> slice;
};

struct ConsistencySettings {
  int trials = 50;
  std::string route;
};

struct MatchSettings {
  std::vector<double> guess;
  double search = 0;
  MatchMethod method = MatchMethod::search;
  Detector detector = kUsualDetector;
  ObjectMatching objects;
};

struct PlanSettings {
  std::vector<double> from;
  std::vector<double> to;
  double max_risk = 1;
  double cell_risk = 1;
  std::string risk_map;
};

struct ConvertSettings {
  std::vector<double> band;
  bool mesh = false;
};

/// Everything that decides a run's result.
struct Settings {
  int threads = 0;
  int memory_limit_mb = 0;
  DeviceChoice device = DeviceChoice::automatic;
  double checkpoint_seconds = 10;
  SlamConfig slam;
  ExplorerConfig explorer;
  SensorConfig sensor;
  ExploreSettings explore;
  MissionSettings mission;
  std::string earlier_run;
  ReplaySettings replay;
  InputConfig input;
  GpsConfig gps;
  AerialSettings aerial;
  LiveConfig live;
  LocalizeSettings localize;
  EntropySettings entropy;
  ConsistencySettings consistency;
  MatchSettings match;
  PlanSettings plan;
  ConvertSettings convert;
  TeamSettings team;
  bool merges_in_one_frame = false;
  RadioConfig radio;
  RangingConfig ranging;
  TagConfig tags;
};

Fields fields_of(Settings& settings);

/// The defaults, then those `saved` with a run, then the request's file, then its flags. In each, a
/// preset comes before the settings that refine it.
Settings settings_from(const Request& request, const std::vector<Assignment>& saved = {});

/// As `settings_from`, with the defaults of a robot that explores. SLAM's motion and weighing stay
/// open.
Settings robot_settings_from(const Request& request, const std::vector<Assignment>& saved = {});

/// As `robot_settings_from`, for a simulated robot, with nothing left open.
Settings simulation_settings_from(const Request& request,
                                  const std::vector<Assignment>& saved = {});
/// What a sonar's log gets in place of the usual defaults.
std::vector<Assignment> sonar_defaults();
/// Likewise, for scans with too few hits to be matched alone.
std::vector<Assignment> sparse_defaults();

/// The box of six numbers, or none of none. `name` is for messages.
std::optional<Box> box_of(const std::vector<double>& numbers, const std::string& name);
/// The box of `explore.bounds`, if there is one.
std::optional<Box> bounds_of(const Settings& settings);
std::unique_ptr<World> world_of(const Settings& settings);
SimulatorConfig simulator_config_of(const Settings& settings);
/// Where a simulated robot starts. Fills in that and the tags' places if `settings` leaves them
/// open.
Pose start_pose(const World& world, Settings& settings);

}  // namespace cenote
