#pragma once

#include "cenote/core/readings.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/results/history.hpp"
#include "cenote/filter/internal/sensors/submap.hpp"
#include "cenote/octree/internal/changes.hpp"
#include "cenote/segslam/internal/belief_entropy.hpp"

namespace cenote {

struct Track {
  std::string label;
  Trajectory poses;
  bool is_teammate = false;  ///< one of several robots, which all stand out alike
};

/// A team's submap, for an operator to pick.
struct SubmapMark {
  std::string label;
  Vector3 position;
  std::string state;  ///< joined, apart or deleted
};

/// An aerial image, to be shown under the map.
struct Backdrop {
  std::string png;
  std::array<Eigen::Vector2d, 4> corners;  ///< top left, top right, bottom left, bottom right
};

/// All that the report shows.
struct Scene {
  std::string title;
  Octree map;
  std::vector<Track> tracks;  ///< the estimate, with a pose for each scan, comes last
  Facts summary = {};
  std::vector<Keyframe> keyframes = {};  ///< in the world; they tell when each place was first seen
  std::vector<size_t> segment_starts = {};
  std::vector<Closure> closures = {};
  std::vector<Moment> moments = {};
  std::vector<Decision> decisions = {};
  int map_samples = 0;  ///< that each decision's votes are out of
  std::vector<MapGrowth> growth = {};
  std::vector<double> update_ms = {};
  std::vector<double> plan_ms = {};
  bool is_running = false;
  std::vector<SubmapMark> submaps = {};
  std::vector<Vector3> joins = {};            ///< both ends of each match between robots
  std::vector<std::string> corrections = {};  ///< those in force
  std::vector<Landmark> landmarks = {};
  std::optional<Backdrop> backdrop = std::nullopt;
  std::vector<GoalReport> goals = {};
  std::vector<Box> areas = {};          ///< to keep out of
  std::vector<MapChange> changes = {};  ///< since an earlier run
  size_t revision = 0;                  ///< of the placements that its map is in
  bool takes_commands = false;

  /// The count of poses in the estimate, or in the teammate that has the most.
  size_t scans() const {
    size_t most = tracks.back().poses.size();
    for (const Track& track : tracks)
      most = std::max(most, track.is_teammate ? track.poses.size() : 0);
    return most;
  }
};

}  // namespace cenote
