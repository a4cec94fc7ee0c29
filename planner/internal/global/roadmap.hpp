#pragma once

#include <unordered_map>

#include "cenote/octree/internal/voxel_hash.hpp"
#include "cenote/planner/internal/vehicles/navigator.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"

namespace cenote {

/// The shortest paths over a roadmap from one or several sources.
struct ShortestPaths {
  std::vector<double> distances;  ///< m, for each node; `kUnreachable` if there is no way
  std::vector<size_t> previous;   ///< a source's is itself
  std::vector<size_t> sources;    ///< which one is nearest, as an index into those given

  double distance_to(size_t node) const {
    return node < distances.size() ? distances[node] : kUnreachable;
  }
  /// The nodes from the nearest source to this one.
  std::vector<size_t> route_to(size_t node) const;
};

/// A sparse graph over all the space that the vehicle can reach. An edge says that a short search
/// will find a path, and holds none itself. Nodes are anchored to segments, so a loop closure moves
/// the graph without breaking it.
class Roadmap {
 public:
  struct Edge {
    size_t to;
    double length;  ///< m
  };
  struct Node {
    AnchoredPoint anchored;
    std::vector<Edge> edges = {};
    double penalty = 0;  ///< m added for passing it, after paths to it have failed
    int evidence_when_linked = 0;
    size_t linked_at = 0;  ///< the count of updates then
    bool is_due = true;
  };
  /// What was found around a node while it was linked afresh.
  struct Surroundings {
    size_t node;
    std::vector<Vector3> points;  ///< its own first; none if the vehicle no longer fits there
    bool meets_unseen_ground;
  };

  explicit Roadmap(double resolution);

  double spacing() const { return spacing_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  const Vector3& position_of(size_t node) const { return nodes_[node].anchored.position; }
  std::vector<size_t> near(const Vector3& point, double radius) const;
  /// Whether every change in the map that it has noticed has been worked in.
  bool is_settled() const { return due_.empty(); }

  /// Grows and repairs the graph where the map has changed within `range` of the vehicle, for at
  /// most `most_nodes` nodes. The nearest come first, and the rest wait for the next call.
  std::vector<Surroundings> update(Navigator& navigator, const Placements& placements, double range,
                                   size_t most_nodes);
  /// Links a node afresh at once.
  Surroundings relink(size_t node, Navigator& navigator, const Placements& placements);
  void carry(const Placements& placements);
  /// Has a node linked and scored afresh, whether or not the map has changed.
  void mark_due(size_t node);
  /// Marks every node in range that would be due if it were left to wait.
  void notice_small_changes(const Octree& map, const Vector3& around, double range);
  /// Notes that no path was found along these nodes, and adds a penalty of some `spacings` to each.
  void penalise(std::span<const size_t> route, double spacings = 1);

  /// The nodes that a short search reaches from a point.
  std::vector<Edge> edges_from(Navigator& navigator, const Vector3& point) const;
  /// The start of a route, up to `length` (m) without any penalties; but at least one edge of it.
  std::span<const size_t> head_of(std::span<const size_t> route, double length) const;
  ShortestPaths shortest_paths_from(std::span<const Edge> sources) const;

  void archive(Archive& archive);

 private:
  Voxel cell_of(const Vector3& point) const;
  size_t add(const AnchoredPoint& anchored);
  void relocate(size_t node, const AnchoredPoint& anchored);
  bool has_changed(size_t node, const Octree& map, int voxels) const;
  void notice_changes(const Octree& map, const Vector3& around, double range);
  std::pair<Reach, std::vector<Edge>> search_from(Navigator& navigator, const Vector3& point) const;
  Surroundings link(size_t node, Navigator& navigator, const Placements& placements);
  void set_edges(size_t node, std::vector<Edge> edges);

  double spacing_;
  std::vector<Node> nodes_;
  std::unordered_map<Voxel, std::vector<size_t>, VoxelHash> cells_;
  std::vector<size_t> due_;
  size_t updates_ = 0;
};

}  // namespace cenote
