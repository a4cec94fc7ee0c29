#pragma once

#include "cenote/autonomy/internal/robot_access.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/drivers/results/reporter.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// Obeys a command, and says so on standard error. A refusal gets a warning that names the
/// `source`, and is thrown on as `InputError`.
void obey_and_log(Robot& robot, const std::function<Command()>& read, const std::string& source);

/// Joins a viewer's controls to a robot, and tells the user what comes of its goals.
class RobotControls {
 public:
  /// `viewer` may be null. Without `accepts_commands`, it refuses all that comes from there.
  RobotControls(Viewer* viewer, bool accepts_commands);

  void attend(Robot& robot);
  /// Adds the goals and the areas.
  void complete(Scene& scene, Robot& robot);
  /// Prints a sentence for each goal that has ended since the last call, and returns them.
  std::vector<std::string> report_outcomes(const Robot& robot);

 private:
  Viewer* viewer_;
  bool accepts_commands_;
  std::map<size_t, Placements> shown_;  // by revision
  std::optional<size_t> reported_;      // goals
};

/// Keeps a simulation from running faster than an operator can follow.
class Pacer {
 public:
  explicit Pacer(const Settings& settings);

  /// Waits until `period` (s) of simulated time is due.
  void wait(double period);

 private:
  double pace_;
  Stopwatch since_last_;
};

}  // namespace cenote
