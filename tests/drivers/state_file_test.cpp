#include "cenote/drivers/files/state_file.hpp"

#include <sys/resource.h>

#include <csignal>

#include "cenote/octree/internal/archiving.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

void save_maps(const FilePath& path, std::vector<Octree> maps) {
  write_state(path, [&](Archive& archive) {
    for (Octree& map : maps) archive(map);
  });
}

Octree speckled_map(Random& random, size_t beams) {
  Octree map(0.1);
  const Points hits = random_points(random, beams, 3);
  const Pose pose = random_pose(random, 100);
  map.insert({hits, {}}, pose);
  map.insert_surface(hits, pose);
  return map;
}

TEST(StateFiles, KeepMapsAndWhatTheyShare) {
  const Scratch scratch;
  check_property([&](uint64_t seed) {
    Random random(seed, Stream::test);
    const size_t nodes_before = live_node_count();
    std::vector<Octree> maps(3, speckled_map(random, 30));
    maps[1].fill(maps[1].voxel_at(maps[1].bounds().center()), 16, kSurelyFree);
    const size_t nodes = live_node_count() - nodes_before;
    save_maps(scratch.path("a"), maps);

    std::vector<Octree> loaded(3, blank_map());
    {
      StateFile file(scratch.path("a"));
      for (Octree& map : loaded) file.archive()(map);
    }
    RC_ASSERT(live_node_count() - nodes_before == 2 * nodes);
    save_maps(scratch.path("b"), loaded);
    RC_ASSERT(read_bytes(scratch.path("a")) == read_bytes(scratch.path("b")));
    loaded[0].fill(Voxel::Zero(), 1, kSurelyOccupied);
    for (const size_t i : {1, 2})
      RC_ASSERT(loaded[i].statistics().entropy_bits == maps[i].statistics().entropy_bits);
  });
}

TEST(StateFiles, AreRefusedIfAnyByteChangesOrTheyAreFromALaterVersion) {
  const Scratch scratch;
  Random random(1, Stream::test);
  save_maps(scratch.path("a"), {speckled_map(random, 2)});
  const std::string bytes = read_bytes(scratch.path("a"));
  for (size_t i = 0; i < bytes.size(); ++i) {
    std::string changed = bytes;
    changed[i] ^= 64;
    const char* cause = i >= 8 && i < 12 ? "later version" : "corrupt";
    EXPECT_THAT(refusal_of([&] { StateFile file(scratch.write("b", changed)); }), HasSubstr(cause));
    EXPECT_NE(refusal_of([&] { StateFile file(scratch.write("b", bytes.substr(0, i))); }),
              "no error");
  }
}

TEST(StateFiles, OutlastAWriteThatRunsOutOfRoom) {
  const Scratch scratch;
  Random random(1, Stream::test);
  save_maps(scratch.path("a"), {speckled_map(random, 2)});
  const std::string before = read_bytes(scratch.path("a"));
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{2 * before.size(), usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  EXPECT_THROW(save_maps(scratch.path("a"), {speckled_map(random, 500)}), std::system_error);
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_EQ(read_bytes(scratch.path("a")), before);
  EXPECT_FALSE(exists(FilePath(scratch.path("a.partial"))));
}

}  // namespace
}  // namespace cenote
