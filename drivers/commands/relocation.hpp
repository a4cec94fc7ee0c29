#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// `settings.slam` must leave nothing to be chosen.
LocalizerConfig localizer_config_of(const Settings& settings,
                                    const std::optional<StartGuess>& start);
/// The error (m) of the start, for a map of that resolution.
double start_error_of(const Settings& settings, double resolution);
/// Throws `InputError` for a map with no surfaces.
Octree read_prior(const std::string& path);

/// What a simulated robot did until it knew where it was, or gave up.
struct Relocation {
  bool has_converged = false;
  std::string doubt;
  Pose map_from_odometry = Pose::Identity();  ///< at the end
  double seconds = 0;
  double error = 0;  ///< m from the truth then
  std::vector<Decision> decisions = {};
  std::vector<Frame> frames = {};  ///< all but the last, which the simulator still holds

  Facts facts() const;
  void archive(Archive& archive);
};

/// Starts the robot with a wrong idea of where it is in `localize.map`, and lets it find out.
Relocation relocate(Simulator& simulator, const World& world, const Settings& settings);

}  // namespace cenote
