#include "cenote/tools/bench/map_benchmark.hpp"

#include <octomap/OcTree.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {
namespace {

// Each contender does its own set-up and returns the seconds that count. Ours runs several times a
// round, since one run is too short to ride out a busy machine.
template <typename Theirs, typename Ours>
SideBySide race(int rounds, Theirs&& theirs, Ours&& ours) {
  constexpr int kOurRunsInARound = 9;
  std::vector<double> their_times;
  std::vector<double> our_times;
  for (int round = 0; round < rounds; ++round) {
    their_times.push_back(theirs());
    for (int run = 0; run < kOurRunsInARound; ++run) our_times.push_back(ours());
  }
  return {percentile(their_times, 0.5), percentile(our_times, 0.5)};
}

class MapRace {
 public:
  MapRace(const Scan& scan, double resolution)
      : scan_(scan), theirs_(resolution), ours_(resolution) {
    for (const Point& hit : scan.hits) {
      cloud_.push_back(hit.x(), hit.y(), hit.z());
      directions_.push_back(hit.normalized());
      max_range_ = std::max(max_range_, hit.norm() + 2 * resolution);
    }
  }

  SideBySide insert(int rounds) {
    const auto theirs = [&] {
      theirs_.clear();
      const Stopwatch watch;
      theirs_.insertPointCloud(cloud_, {0, 0, 0}, -1, false, /*discretize=*/true);
      return watch.seconds();
    };
    const auto ours = [&] {
      ours_ = Octree(ours_.resolution());
      const Stopwatch watch;
      ours_.insert(scan_, Pose::Identity());
      return watch.seconds();
    };
    return race(rounds, theirs, ours);
  }

  SideBySide cast(int rounds) {
    their_ranges_.resize(directions_.size());
    const auto theirs = [&] {
      const Stopwatch watch;
      for (size_t i = 0; i < directions_.size(); ++i) {
        const Point& d = directions_[i];
        octomap::point3d end;
        const bool hit = theirs_.castRay({0, 0, 0}, {d.x(), d.y(), d.z()}, end, true, max_range_);
        their_ranges_[i] = hit ? end.norm() : max_range_;
      }
      return watch.seconds();
    };
    const auto ours = [&] {
      const Stopwatch watch;
      our_ends_ = ours_.cast(Vector3::Zero(), directions_, max_range_, Unknown::passes);
      return watch.seconds();
    };
    return race(rounds, theirs, ours);
  }

  SideBySide copy(int rounds) const {
    const auto theirs = [&] {
      const Stopwatch watch;
      const octomap::OcTree copied(theirs_);
      return watch.seconds();
    };
    const auto ours = [&] {
      constexpr int kCopies = 1000;  // One is shorter than the clock can tell.
      const Stopwatch watch;
      const std::vector<Octree> copies(kCopies, ours_);
      return watch.seconds() / kCopies;
    };
    return race(rounds, theirs, ours);
  }

  SideBySide bytes() const {
    Octree with_surfaces = ours_;
    with_surfaces.insert_surface(scan_.hits, Pose::Identity());
    return {static_cast<double>(theirs_.memoryUsage()),
            static_cast<double>(with_surfaces.memory_bytes())};
  }

  double recall(bool occupied) const {
    octomap::OcTree voxels(theirs_);
    voxels.expand();
    double total = 0;
    double agreed = 0;
    for (auto leaf = voxels.begin_leafs(), end = voxels.end_leafs(); leaf != end; ++leaf) {
      if (voxels.isNodeOccupied(*leaf) != occupied) continue;
      const Evidence ours = ours_.evidence(ours_.voxel_at({leaf.getX(), leaf.getY(), leaf.getZ()}));
      total += 1;
      agreed += (occupied ? ours > 0 : ours < 0) ? 1 : 0;
    }
    return total > 0 ? agreed / total : 1;
  }

  double cast_agreement() const {
    double agreed = 0;
    for (size_t i = 0; i < our_ends_.size(); ++i) {
      agreed += std::abs(our_ends_[i].range - their_ranges_[i]) <= 2 * ours_.resolution() ? 1 : 0;
    }
    return agreed / static_cast<double>(our_ends_.size());
  }

 private:
  const Scan& scan_;
  octomap::Pointcloud cloud_;
  Points directions_;
  double max_range_ = 0;
  octomap::OcTree theirs_;
  Octree ours_;
  std::vector<double> their_ranges_;
  std::vector<RayEnd> our_ends_;
};

}  // namespace

MapBenchmark run_map_benchmark(const Scan& scan, double resolution, int rounds) {
  MapRace maps(scan, resolution);
  return {maps.insert(rounds), maps.cast(rounds),  maps.copy(rounds),    maps.bytes(),
          maps.recall(true),   maps.recall(false), maps.cast_agreement()};
}

}  // namespace cenote
