#pragma once

#include <unordered_map>

#include "cenote/octree/internal/surface_tree.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote::team {

/// A map reduced to what is worth sending: cells of two voxels that are unknown, free or hold a
/// surface, and for each of the last a point on it.
struct Cells {
  enum State : uint8_t { unknown, free, surface };
  static constexpr int kSteps = 9;  ///< across a cell; odd, so that its centre is one of them

  struct Cell {
    State state = unknown;
    std::array<uint8_t, 3> steps{};  ///< to its point

    /// The point on the surface, in voxels from the cell's corner.
    Point point() const;
  };
  using Group = std::array<Cell, 64>;  ///< a block's, at 16z + 4y + x

  /// A block's cells with one layer of their neighbours.
  class Surroundings {
   public:
    Surroundings(const Cells& cells, const Block& block);
    /// Each coordinate is from -1 to 4.
    Cell& at(const Voxel& cell) { return cells_[43 + 36 * cell.z() + 6 * cell.y() + cell.x()]; }

   private:
    std::array<Cell, 216> cells_;
  };

  static Voxel cell_in_block(int index) { return {index & 3, index >> 2 & 3, index >> 4}; }

  bool is_flat = false;  ///< a 2D laser's, which lies in the voxels from z = 0
  std::unordered_map<Block, Group, VoxelHash> groups;
};

/// The map needs evidence, and should have surfaces.
Cells cells_of(const Octree& map, bool is_flat);

/// The cells as a map with evidence and surfaces. Walls come out thicker towards their unseen side.
Octree map_of(const Cells& cells, double resolution);
/// Without the free cells that have nothing known below them. Those may hold ground that far beams
/// only skimmed, which would conflict with another map's ground.
Octree map_for_matching(const Cells& cells, double resolution);
/// As `map_of`, with one more cell behind each wall. A robot's own far beams skim walls and wear
/// them through, and the holes would look like places to explore.
Octree map_with_thick_walls(const Cells& cells, double resolution);

}  // namespace cenote::team
