#include <fstream>

#include <fmt/core.h>

#include "cenote/drivers/bags/message_reader.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/ros2/simulated_robot.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/settings/settings_text.hpp"

namespace cenote {
namespace {

// A TUM file that is whole up to its last line, however the process ends.
class PoseJournal {
 public:
  PoseJournal(const FilePath& path, bool continues) {
    std::string kept = continues && exists(path) && file_size(path) > 0 ? read_bytes(path) : "";
    kept.erase(kept.rfind('\n') + 1);
    write_file(path, kept);
    if (!kept.empty()) last = read_poses(path).poses.back().pose;
    file_.exceptions(std::ios::failbit | std::ios::badbit);
    file_.open(path, std::ios::app);
  }

  void add(double time, const Pose& pose) { file_ << tum_row_of({time, pose}) << std::flush; }

  std::optional<Pose> last;  // of the earlier process

 private:
  std::ofstream file_;
};

std::string robot_and_world_of(Settings settings) {
  Fields fields = fields_of(settings);
  std::erase_if(fields, [](const Field& field) {
    const bool is_physical = field.key == "seed" || field.key.starts_with("explore.") ||
                             field.key.starts_with("sensor.") || field.key.starts_with("vehicle.");
    return !is_physical || field.key == "explore.time_limit";
  });
  return toml_of(fields);
}

}  // namespace

// A robot whose driver restarts is still where it was, so this goes on from its folder.
Facts simulate(const Request& given) {
  Settings settings = simulation_settings_from(given);
  const tbb::global_control threads = use_processors(settings);
  const std::unique_ptr<World> world = world_of(settings);
  const Pose start = start_pose(*world, settings);
  Request request = given;
  if (request.out.empty()) request.out = "runs/simulator";
  const FilePath stamp = FilePath(request.out) / "simulator.toml";
  const std::string identity = robot_and_world_of(settings);
  const bool continues = !request.force && exists(stamp) && read_text(stamp) == identity;
  const FilePath folder = claimed_folder(request, "simulator", continues ? request.out : "");
  write_file(stamp, identity);
  PoseJournal truth(folder / "truth.tum", continues);
  PoseJournal odometry(folder / "odometry.tum", continues);
  const bool has_place = truth.last && odometry.last;
  if (has_place)
    fmt::print(stderr, "going on from where the robot in {} is; --force starts afresh\n",
               folder.string());

  Simulator simulator(*world, simulator_config_of(settings), has_place ? *truth.last : start);
  const Pose odometry_offset =
      has_place ? *odometry.last * simulator.odometry().back().pose.inverse() : Pose::Identity();
  const double earlier_collisions =
      has_place && exists(folder / "summary.json")
          ? number_of(read_facts(folder / "summary.json"), "collisions")
          : 0;
  const auto write_summary = [&] {
    Facts summary{{"collisions", static_cast<size_t>(earlier_collisions) + simulator.collisions()},
                  {"least_gap_m", simulator.least_gap()},
                  {"simulated_s", simulator.time()}};
    append(summary, diagnostics());
    write_file(folder / "summary.json", json_of(summary));
    return summary;
  };
  write_summary();

  const Interruption interruption;
  RosNode node(settings.live.network, "/cenote_simulator");
  SimulatedRobot robot(node, simulator, settings.live.velocity_topic, odometry_offset);
  fmt::print(stderr, "simulating on ROS domain {}; Ctrl-C ends it\n", ros_domain());
  const double limit = settings.explorer.time_limit;
  while (!Interruption::is_requested() && (limit == 0 || simulator.time() < limit)) {
    const size_t first = simulator.truth().size() - 1;
    const size_t collisions = simulator.collisions();
    const double clock_offset = seconds_of(robot.run_one_period()) - simulator.truth()[first].time;
    for (size_t i = first == 0 ? 0 : first + 1; i < simulator.truth().size(); ++i) {
      truth.add(clock_offset + simulator.truth()[i].time, simulator.truth()[i].pose);
      odometry.add(clock_offset + simulator.truth()[i].time,
                   odometry_offset * simulator.odometry()[i].pose);
    }
    if (simulator.collisions() > collisions) write_summary();
  }
  return write_summary();
}

}  // namespace cenote
