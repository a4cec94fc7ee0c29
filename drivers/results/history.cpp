#include "cenote/drivers/results/history.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/planner/internal/explorer_access.hpp"
#include "cenote/segslam/internal/belief.hpp"

namespace cenote {

void History::note_belief(size_t scan, Slam& slam) {
  constexpr size_t kMostMoments = 400;
  constexpr size_t kParticles = 30;
  if (moments_.size() >= kMostMoments) {
    stride_ *= 2;
    std::erase_if(moments_, [&](const Moment& each) { return each.scan % stride_ != 0; });
  }
  if (scan % stride_ != 0) return;
  const std::vector<Pose> cloud = Belief(slam).pose_samples(kParticles);
  const Pose body_from_world = mean_pose(cloud, std::vector(cloud.size(), 1.0)).inverse();
  Moment& moment = moments_.emplace_back(Moment{scan, {}});
  for (const Pose& pose : cloud)
    moment.particles.emplace_back((body_from_world * pose.translation()).cast<float>());
  for (const Vector3& position : Belief(slam).rival_positions())
    moment.rivals.emplace_back((body_from_world * position).cast<float>());
}

void History::note_plan(size_t scan, const Slam& slam, const Explorer& explorer, const Path& path) {
  static constexpr size_t kMostPoints = 400;
  if (moments_.empty() || moments_.back().scan != scan) return;
  const auto in_body = [body_from_world =
                            slam.world_from_body().inverse()](const std::vector<Vector3>& points) {
    Points local;
    for (const Vector3& point : std::span(points).first(std::min(points.size(), kMostPoints)))
      local.emplace_back((body_from_world * point).cast<float>());
    return local;
  };
  const PlannerDiagnostics thoughts = ExplorerAccess::diagnostics(explorer);
  moments_.back().tree = in_body(thoughts.tree);
  moments_.back().frontiers = in_body(thoughts.frontiers);
  moments_.back().path = in_body(strided(path, kMostPoints / 8));
}

void History::archive(Archive& archive) {
  archive(stride_);
  archive.require(stride_ > 0, "the history");
  archive.each(moments_, [&](Moment& each) {
    archive(each.scan, each.particles, each.tree, each.path, each.frontiers);
    if (archive.version() >= 6) archive(each.rivals);
  });
}

}  // namespace cenote
