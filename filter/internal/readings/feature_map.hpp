#pragma once

#include <set>

#include "cenote/filter/internal/readings/robot_motion.hpp"

namespace cenote {

/// The points that one camera is tracking, as in Mourikis and Roumeliotis's MSCKF (2007). A point
/// that stayed in the filter would bias the scale by its early guesses of depth. So the filter
/// keeps the nodes that see it instead, and takes all its views at once when they give its depth.
class FeatureMap {
 public:
  /// Takes an image from the moment of the robot's latest node.
  void observe(const FeatureImage& image, const RobotMotion& robot, FilteredGraph& estimate);
  /// Whether it needs the node to stay in the filter. It forgets such a node itself.
  bool holds(size_t node) const { return held_nodes_.contains(node); }

  void archive(Archive& archive, const PoseGraph& graph);

 private:
  struct View {
    size_t node = 0;
    Eigen::Vector2d direction = Eigen::Vector2d::Zero();
  };

  bool is_at_rest(const FeatureImage& image);
  size_t add_point(std::span<const View> views, const FeatureImage& image, PoseGraph& graph) const;
  void use_tracks(std::span<const std::vector<View>> tracks, const FeatureImage& image,
                  FilteredGraph& estimate) const;
  void release_nodes(const RobotMotion& robot, GraphFilter& filter);

  std::map<uint64_t, std::vector<View>> tracks_;
  std::set<size_t> held_nodes_;
  std::optional<size_t> noise_;
  FeatureImage still_since_;  // the features have not moved since this one
};

}  // namespace cenote
