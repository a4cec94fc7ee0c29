#pragma once

#include "cenote/filter/internal/sensors/submap.hpp"
#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/segslam/internal/belief_entropy.hpp"
#include "cenote/segslam/internal/samples/warp.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"
#include "cenote/segslam/internal/submaps/schedule.hpp"
#include "cenote/segslam/slam.hpp"

namespace cenote {

struct AerialPrior;
class ChangeLog;
class InertialOdometry;
class MovingObjects;
class ReadingLog;
struct ReadingResults;
class ScanlessSlam;
class SegmentedMap;

/// The view of SLAM's segments that planners and teams need, beyond its public interface. Positions
/// are in the live map.
class Belief {
 public:
  struct Visit {
    size_t segment = 0;
    std::vector<Vector3> places;  ///< of its keyframes
    double sigma = 0;             ///< m; how unsure the robot is of where it is from there
    double chain_length = 0;      ///< m to it along the segments that place it
  };

  /// The global map, with what it was traced from and how it grew.
  struct TracedMap {
    Octree map;
    std::vector<Keyframe> keyframes;
    std::vector<MapGrowth> growth;
  };

  static TracedMap traced_from(std::vector<Keyframe> in_order, double resolution);

  explicit Belief(Slam& slam) : state_(*slam.state_) {}

  const Placements& placements() const;
  void keep_surfaces();
  /// The odometry of the last frame.
  const std::optional<Pose>& odometry() const;
  const InertialOdometry& inertial() const;

  /// Where the beams of the last few scans ended, with or without a return.
  std::vector<Vector3> latest_beam_ends() const;
  /// Those of the newest scan that had a return.
  std::vector<Vector3> latest_hits() const;

  const MovingObjects& moving_objects() const;
  const ChangeLog& changes() const;
  /// Ties a point to the nearest keyframe that has it in sight, or else to the nearest of all.
  AnchoredPoint anchored_where_seen(const Vector3& point) const;
  /// Where a point that was picked in the map of some earlier placements is now.
  Vector3 moved_since(const Placements& earlier, const Vector3& point) const;
  /// Whether a scan is on the island that the robot is on.
  bool is_joined_to(size_t scan) const;
  /// Those from a scan on, open ones too.
  std::vector<Keyframe> keyframes_from(size_t first_scan) const;
  /// The last few scans, whether or not they are keyframes.
  std::vector<Keyframe> latest_scans() const;

  /// Every closed segment, oldest first.
  std::vector<Visit> visits() const;
  /// How far (m) the robot has drifted from a closed segment, as one sigma. Unlike a visit's, which
  /// sizes searches, this is not meant to be generous.
  double drift_since(size_t segment) const;
  /// The evidence of one closed segment alone.
  Octree map_of_segment(size_t segment) const;
  /// `count` samples, for the keyframes in `window`. The robot is at the same pose in all of them.
  std::vector<Warp> warps(size_t count, const Box& window) const;
  /// As `warps`, for all keyframes, in the global map.
  std::vector<Warp> global_warps(size_t count) const;

  /// `count` maps of what lies around the `places`, each with the robot at the same pose. None if
  /// they would all be the same as the live map.
  std::vector<MapSample> samples_around(std::span<const Vector3> places, size_t count) const;

  /// `count` poses at which the robot may be, in the global map.
  std::vector<Pose> pose_samples(size_t count) const;
  /// Where else it may be in that map, by closures that are still undecided.
  std::vector<Vector3> rival_positions() const;
  TracedMap traced() const;
  /// The first scan of each closed segment.
  std::vector<size_t> segment_starts() const;

  /// The closed segments and their graph.
  const SegmentedMap& segmented_map() const;
  ReadingLog& reading_log();
  ReadingResults reading_results() const;
  /// Whether the world's frame is that of fixes or of an aerial image, once the run is finished.
  bool is_georeferenced() const;
  void match_to(std::shared_ptr<const AerialPrior> aerial);
  /// Null for a run with scans.
  ScanlessSlam* scanless();
  /// Before the first frame, says that none will have a scan.
  void expect_no_scans();
  /// The sightings that came with the last frame, identified or not, with their positions in the
  /// live map.
  std::vector<Sighting> latest_sightings() const;
  /// Gets a turn wherever the search for an earlier place fails.
  void recognise_by(Recognition recognition);
  void set_schedule(Schedule schedule);
  /// Whether a thread of its own is searching for loops or solving the graph, at this moment.
  bool is_working() const;
  bool is_solving() const;
  bool has_open_keyframes() const;
  /// Asks for the open segment to be closed now, so that it can be shared.
  void end_segment();

  /// Traces that many whole maps. The run must be finished.
  BeliefEntropy entropy(size_t map_samples) const;

 private:
  std::vector<Warp> warps_by(const Placements& placements, size_t count, const Box& window) const;

  Slam::State& state_;
};

}  // namespace cenote
