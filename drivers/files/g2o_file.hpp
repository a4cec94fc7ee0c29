#pragma once

#include <span>

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

struct G2oGraph {
  PoseGraph graph;            ///< planar for SE(2) and free for SE(3)
  std::vector<uint64_t> ids;  ///< of each node, ascending
};

/// Reads one graph from one or more files. An edge between consecutive ids is taken for odometry,
/// and any other for a loop closure. Nodes without a vertex line are placed by the edges.
G2oGraph read_g2o(std::span<const FilePath> paths);

/// Rejected edges are written as comments.
void write_g2o(const FilePath& path, const G2oGraph& file);

}  // namespace cenote
