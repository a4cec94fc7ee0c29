#include "cenote/segslam/internal/closure/closure_pipeline.hpp"

#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/ring.hpp"

namespace cenote {
namespace {

// Scans `first` to `end`, in the frame of the first of them.
Octree ring_submap(const Drive& drive, size_t first, size_t end) {
  Octree map(0.1);
  for (size_t i = first; i < end; ++i) {
    const Pose pose = drive.truth[first].pose.inverse() * drive.truth[i].pose;
    map.insert(drive.frames[i].scan, pose);
    map.insert_surface(drive.frames[i].scan.hits, pose);
  }
  return map;
}

class ClosurePipeline : public testing::Test {
 protected:
  std::vector<Pose> accepted() const {
    std::vector<Pose> poses;
    try_closure(
        candidate_, Motion::planar, [](const MapMatch& match, size_t) { return match; },
        [&](const MapMatch& match, size_t) {
          if (match.is_accepted()) poses.push_back(match.alignment.map_from_scan);
        });
    return poses;
  }

  Drive drive_ = drive_round_ring(0.2);
  Pose truth_ = drive_.truth[0].pose.inverse() * drive_.truth[4].pose;
  ClosureCandidate candidate_{ring_submap(drive_, 0, 12), ring_submap(drive_, 4, 14),
                              truth_* level_pose({0.6, -0.4, 0}, radians(6)),
                              SearchWindow{1.5, 0, radians(15)}};
};

TEST_F(ClosurePipeline, SearchesTheWindowBeforeItAsksARecogniser) {
  candidate_.recognise = [] {
    ADD_FAILURE() << "the search was enough";
    return MapMatch();
  };
  ASSERT_EQ(accepted().size(), 1U);
  EXPECT_LT(difference(accepted()[0], truth_).norm(), 0.05);
}

TEST_F(ClosurePipeline, FallsBackOnTheRecogniserWhereTheSearchFails) {
  candidate_.guess = level_pose({60, 0, 0}, 0);
  EXPECT_TRUE(accepted().empty());
  candidate_.recognise = [&] {
    MapMatch place;
    place.alignment.map_from_scan = truth_;
    return place;
  };
  ASSERT_EQ(accepted().size(), 1U);
  EXPECT_TRUE(accepted()[0].isApprox(truth_));
}

}  // namespace
}  // namespace cenote
