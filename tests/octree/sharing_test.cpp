#include <thread>

#include "cenote/octree/internal/storage.hpp"
#include "cenote/tests/octree/dense_grid.hpp"
#include "cenote/tests/octree/every_target.hpp"

namespace cenote {
namespace {

struct Twin {
  Octree map{1};
  DenseGrid grid;
};

void write_beam(Twin& twin, Random& random) {
  const Voxel origin = random_voxel(random, 8);
  const Voxel step =
      Voxel::Unit(static_cast<int>(random.index(3))) * (random.index(2) == 0 ? 1 : -1);
  const int length = 1 + static_cast<int>(random.index(11));
  const bool hits = random.index(3) > 0;
  Scan scan;
  (hits ? scan.hits : scan.no_returns).emplace_back((step * length).cast<float>());
  const Pose pose = level_pose(twin.map.centre_of(origin), 0);
  twin.map.insert(scan, pose);
  twin.map.insert_surface(scan.hits, pose);
  twin.grid.add_beam(origin, step, length, hits);
}

void write_cube(Twin& twin, Random& random) {
  const bool whole_blocks = random.index(2) == 0;
  const Voxel corner = whole_blocks ? Voxel(random_voxel(random, 1) * 16) : random_voxel(random, 8);
  const int size = whole_blocks ? 16 : 1 + static_cast<int>(random.index(10));
  const auto value = static_cast<Evidence>(static_cast<int>(random.index(5)) * 20 - 40);
  twin.map.fill(corner, size, value);
  twin.grid.fill(corner, size, value);
}

void act(std::vector<Twin>& twins, Random random) {
  const Twin other = twins[random.index(twins.size())];
  const size_t chosen = random.index(twins.size());
  Twin& twin = twins[chosen];
  switch (random.index(10)) {
    case 0:
      twins.push_back(other);
      break;
    case 1:
      twin = other;
      break;
    case 2:
      if (twins.size() > 1) twins.erase(twins.begin() + static_cast<ptrdiff_t>(chosen));
      break;
    case 3:
      twin.map.compact(Compaction::lossless);
      break;
    case 4:
      twin.map.compact(Compaction::thresholded);
      twin.grid.threshold();
      break;
    case 5:
      twin.map.merge(other.map, Pose::Identity());
      twin.grid.add(other.grid);
      break;
    case 6:
      write_cube(twin, random);
      break;
    default:
      for (int beam = 0; beam < 10; ++beam) write_beam(twin, random);
  }
}

using Sharing = EveryTarget;
INSTANTIATE_TEST_SUITE_P(, Sharing, EveryTarget::targets(), EveryTarget::name);

TEST_P(Sharing, MatchesDenseGridsThroughCopiesWritesAndReleasesWithoutLeaking) {
  check_property([](const std::vector<uint32_t>& actions) {
    const size_t nodes_before = live_node_count();
    {
      std::vector<Twin> twins(2);
      for (size_t i = 0; i < actions.size(); ++i) act(twins, {actions[i], Stream::test, i});
      for (const Twin& twin : twins) RC_ASSERT(DenseGrid::of(twin.map) == twin.grid);
    }
    RC_ASSERT(live_node_count() == nodes_before);
  });
}

TEST(Copying, AllocatesNoNodesAndAWriteClonesOnlyItsPath) {
  Random random(1, Stream::test);
  const Octree map = random_map(random);
  const size_t nodes = live_node_count();
  Octree copy = map;
  EXPECT_EQ(live_node_count(), nodes);
  copy.fill({3, 3, 3}, 1, 33);
  EXPECT_GT(live_node_count(), nodes);
  EXPECT_LE(live_node_count(), nodes + 8);
  EXPECT_NE(map.evidence({3, 3, 3}), 33);
}

// Plain threads, because the thread sanitiser cannot see inside TBB's library.
TEST(ParallelWriters, GetWhatTheyWouldAloneAndLeakNothing) {
  const auto work = [](Octree map, uint64_t seed) {
    Random random(seed, Stream::test);
    for (int round = 0; round < 30; ++round) {
      const Octree snapshot = map;
      const Scan scan{random_points(random, 100, 9), {}};
      const Pose pose = random_pose(random, 3);
      map.insert(scan, pose);
      map.insert_surface(scan.hits, pose);
      if (round % 7 == 0) map = snapshot;
    }
    return map;
  };
  Random random(2, Stream::test);
  const Octree reference = work(random_map(random), 99);
  const size_t nodes_before = live_node_count();
  {
    // The writers hold the only references to what they share, so they also race to free it.
    std::vector<Octree> maps(4, work(reference, 98));
    {
      std::vector<std::jthread> writers;
      for (size_t i = 0; i < maps.size(); ++i) {
        writers.emplace_back([&, i] { maps[i] = work(std::move(maps[i]), i); });
      }
    }
    for (size_t i = 0; i < maps.size(); ++i) {
      EXPECT_TRUE(DenseGrid::of(maps[i]) == DenseGrid::of(work(work(reference, 98), i)));
    }
  }
  EXPECT_EQ(live_node_count(), nodes_before);
}

}  // namespace
}  // namespace cenote
