#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

struct SideBySide {
  double octomap = 0;
  double cenote = 0;

  double ratio() const { return octomap / cenote; }
};

struct MapBenchmark {
  SideBySide insert_s;  ///< the scan into an empty map; OctoMap's insertion is the discretised one
  SideBySide cast_s;    ///< one ray towards each point, through unknown space
  SideBySide copy_s;    ///< making one copy of the map
  SideBySide bytes;     ///< ours include the surface data
  double occupied_recall = 0;  ///< the share of OctoMap's occupied voxels that are ours too
  double free_recall = 0;
  double cast_agreement = 0;  ///< the share of rays whose two ranges are within two voxels
};

/// Runs both maps on one thread, in alternating rounds; each time is the median of `rounds`.
MapBenchmark run_map_benchmark(const Scan& scan, double resolution, int rounds);

}  // namespace cenote
