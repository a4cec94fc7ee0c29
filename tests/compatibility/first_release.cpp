// A program written against the headers of the first release. Never edit it to make it pass.
#include <cmath>
#include <cstdio>

#include <cenote/core/error.hpp>
#include <cenote/core/frame.hpp>
#include <cenote/planner/explorer.hpp>
#include <cenote/segslam/slam.hpp>

namespace {

// A scan from inside a box of 8 by 6 by 3 m.
cenote::Scan scan_from(const cenote::Vector3& position) {
  const cenote::Vector3 half(4, 3, 1.5);
  cenote::Scan scan;
  for (int i = 0; i < 6000; ++i) {
    const double height = (i + 0.5) / 3000 - 1;
    const double across = std::sqrt(1 - height * height);
    const cenote::Vector3 beam(across * std::cos(2.4 * i), across * std::sin(2.4 * i), height);
    const cenote::Vector3 walls = half.cwiseProduct(beam.cwiseSign()) - position;
    scan.hits.emplace_back((walls.cwiseQuotient(beam).cwiseAbs().minCoeff() * beam).cast<float>());
  }
  return scan;
}

bool refuses(const cenote::SlamConfig& config) {
  try {
    const cenote::Slam slam(config);
  } catch (const cenote::InputError&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  int failures = 0;
  const auto check = [&](bool holds, const char* what) {
    if (!holds) std::printf("broken: %s\n", what);
    failures += holds ? 0 : 1;
  };

  cenote::SlamConfig config{.seed = 1,
                            .resolution = 0.1,
                            .max_range = 20,
                            .motion = cenote::Motion::gravity,
                            .filter = {}};
  config.filter = {.particles = 4, .lead_points = 500};
  config.throwaway_test = false;
  cenote::Slam slam(config);
  cenote::ExplorerConfig mission{cenote::Vehicle{0.2, 1, 2, 1}, cenote::FieldOfView{360, 90, 20},
                                 std::nullopt};
  mission.strategy = cenote::Strategy::gain;
  cenote::Explorer explorer(mission);

  cenote::Pose truth = cenote::Pose::Identity();
  for (int i = 0; i < 20; ++i) {
    truth.translation() = cenote::Vector3(0.05 * i + 0.01, 0.02, 0.03);
    slam.update({0.1 * i, truth, cenote::Pose::Identity(), scan_from(truth.translation())});
    const cenote::Plan plan = explorer.plan(slam, 0.1);
    check(!plan.path.empty() && plan.command.linear.norm() <= 1.001, "a plan within the limits");
  }
  slam.finish();

  const cenote::Octree map = slam.global_map();
  check((slam.world_from_body().translation() - truth.translation()).norm() < 0.05, "the pose");
  check(slam.trajectory().size() == 20 && slam.scan_count() == 20, "the trajectory");
  check(map.evidence(map.voxel_at({1, 1, 0})) < 0, "free space");
  check(!map.is_clear({3.9, 0, 0}, 0.3, cenote::Unknown::passes), "a wall");
  check(slam.map_samples(3, 2).at(2).fused().statistics().free_voxels > 0, "map samples");
  check(slam.losses().empty() && slam.island_count() == 1, "tracking");
  config.resolution = -1;
  check(refuses(config), "the error for a bad setting");
  return failures;
}
