#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/files/pose_file.hpp"

namespace cenote {
namespace {

// Pairs poses by time if both files have times, and otherwise line by line.
std::vector<PosePair> paired(const PoseFile& estimate, const FilePath& truth_path) {
  constexpr double kTolerance = 0.07;  // s
  constexpr double kShareNeeded = 0.95;
  const PoseFile truth = read_poses(truth_path);
  const size_t count = estimate.poses.size();
  std::vector<PosePair> pairs;
  if (estimate.has_times && truth.has_times) {
    pairs = paired_by_time(estimate.poses, truth.poses, kTolerance);
    if (static_cast<double>(pairs.size()) >= kShareNeeded * static_cast<double>(count))
      return pairs;
    throw InputError(
        truth_path, fmt::format("only {} of the trajectory's {} poses have a true pose within {} s",
                                pairs.size(), count, kTolerance));
  }
  if (truth.poses.size() != count) {
    throw InputError(truth_path,
                     fmt::format("{} poses, but the trajectory has {}", truth.poses.size(), count));
  }
  for (size_t i = 0; i < count; ++i) pairs.push_back({estimate.poses[i].pose, truth.poses[i].pose});
  return pairs;
}

Facts relation_facts(const PoseFile& estimate, const FilePath& path) {
  const std::vector<Relation> relations = read_relations(path);
  const RelationError error = relation_error(estimate.poses, relations);
  if (error.relations < relations.size()) {
    throw InputError(path, fmt::format("the trajectory lacks the scans of {} of its {} relations",
                                       relations.size() - error.relations, relations.size()));
  }
  return {{"relations", error.relations},
          {"translation_m", error.shift},
          {"rotation_deg", degrees(error.turn)}};
}

}  // namespace

Facts evaluate_trajectory(const Request& request) {
  const FilePath input = request.inputs.front();
  const bool is_run = is_directory(input);
  const PoseFile estimate = read_poses(is_run ? input / "trajectory.tum" : input);
  if (!request.relations.empty()) {
    return relation_facts(estimate, request.relations);
  }
  if (request.truth.empty() && !(is_run && exists(input / "truth.tum"))) {
    throw InputError("eval needs --truth FILE or --relations FILE");
  }
  const auto pairs =
      paired(estimate, request.truth.empty() ? input / "truth.tum" : FilePath(request.truth));
  const TrajectoryError error = trajectory_error(pairs);
  return {{"poses", pairs.size()},
          {"ate_m", error.rms},
          {"mean_error_m", error.mean},
          {"max_error_m", error.max},
          {"path_m", path_length(estimate.poses)}};
}

}  // namespace cenote
