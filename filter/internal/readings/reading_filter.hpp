#pragma once

#include "cenote/filter/internal/readings/feature_map.hpp"
#include "cenote/filter/internal/readings/landmark_map.hpp"
#include "cenote/graph/internal/radio_map.hpp"

namespace cenote {

/// One frame for each robot of a team, all of one time, with their readings stamped.
using TeamStep = std::vector<Frame>;

/// One hypothesis of how some robots have moved, from all that their frames hold but scans.
class ReadingFilter {
 public:
  /// Ranges and sightings that give one of the `names` are of that robot.
  ReadingFilter(Motion motion, std::vector<std::string> names, std::vector<Start> starts);

  /// Takes a later step. Returns a rival, if a sighting without an id could be read in two ways.
  std::optional<ReadingFilter> step(const TeamStep& frames);
  /// Solves the whole graph. No step may follow.
  void smooth();

  double log_likelihood() const { return estimate_.log_likelihood; }
  const Pose& world_from_body(size_t robot) const;
  Pose predicted(size_t robot, const Frame& later) const;
  Matrix6 covariance(size_t robot) const;
  /// A pose for each step.
  Trajectory trajectory(size_t robot) const;
  std::vector<Landmark> landmarks() const { return landmarks_.landmarks(estimate_); }
  Eigen::MatrixXd landmark_covariance() const { return landmarks_.covariance_of_named(estimate_); }
  ReadingResults results() const;

 private:
  struct Member {
    RobotMotion motion;
    SightingCalibration detector;
    size_t height_noise;
    FixNoises fix_noises;
    FeatureMap features = {};
    std::vector<size_t> nodes = {};
    std::map<std::string, RateWeight> range_weights = {};
    std::map<std::string, RateWeight> sighting_weights = {};
    RateWeight height_weight = {};
    RateWeight fix_weight = {};
  };

  template <typename Reading>
  struct Used {
    Reading reading;
    size_t robot;
    Factor factor;
  };

  void advance(size_t robot, const Frame& frame);
  std::optional<size_t> teammate_named(const std::string& name, size_t robot) const;
  void add_ranges(size_t robot, const Frame& frame, std::vector<Factor>& factors);
  void try_to_place_anchor(size_t robot, const RadioMap::Taken& taken);
  void add_sightings(size_t robot, const Frame& frame, std::vector<Factor>& factors,
                     std::vector<LandmarkMap::Seen>& unnamed);
  void add_height_and_fix(size_t robot, const Frame& frame, std::vector<Factor>& factors);
  void forget_nodes_before();

  std::vector<std::string> names_;
  std::vector<Start> starts_;
  FilteredGraph estimate_;
  std::vector<Member> members_;
  std::vector<double> times_;
  size_t floor_;
  RadioMap radios_;
  std::map<std::string, std::vector<RadioMap::Taken>> unplaced_ranges_;  // by anchor
  LandmarkMap landmarks_;
  std::vector<std::shared_ptr<const Used<RadioRange>>> ranges_;
  std::vector<std::shared_ptr<const Used<PositionFix>>> fixes_;
};

}  // namespace cenote
