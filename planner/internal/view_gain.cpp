#include "cenote/planner/internal/view_gain.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

constexpr int kHeadings = 48;
constexpr int kElevations = 8;
// Farther out the gaps between a sensor's beams look like unseen space.
constexpr double kFarthestVoxels = 60;
constexpr double kSamePlaceVoxels = 6;

double heading_angle(int heading) { return 2 * kPi * heading / kHeadings; }

// A gap between two beams, or a pinhole in a wall, is unknown too but not worth a visit.
bool opens_into_unseen(const Octree& map, const Vector3& entry, const Vector3& direction) {
  const double voxel = map.resolution();
  return map.evidence(map.voxel_at(entry + 3 * voxel * direction)) == 0 &&
         map.is_clear(entry + voxel * direction, 2 * voxel, Unknown::passes);
}

}  // namespace

ViewGain::ViewGain(const ExplorerConfig& config, double resolution)
    : view_(config.view),
      bounds_(config.bounds),
      range_(std::min(0.9 * view_.range, kFarthestVoxels * resolution)) {
  // A pinhole camera is narrowest at its sides, so stay within that.
  const double side = view_.horizontal_degrees < 180 ? radians(view_.horizontal_degrees) / 2 : 0;
  const double height =
      2 * std::atan(std::tan(radians(view_.vertical_degrees) / 2) * std::cos(side));
  for (int heading = 0; heading < kHeadings; ++heading) {
    for (int row = 0; row < kElevations; ++row) {
      const double stagger = heading % 2 == 0 ? 0.25 : 0.75;
      const double elevation = height * ((row + stagger) / kElevations - 0.5);
      const Vector3 direction(std::cos(heading_angle(heading)), std::sin(heading_angle(heading)),
                              std::tan(elevation));
      directions_.emplace_back(direction.normalized().cast<float>());
    }
  }
}

bool ViewGain::faces(double yaw, int heading) const {
  return std::abs(wrapped(heading_angle(heading) - yaw)) <= radians(view_.horizontal_degrees) / 2;
}

std::vector<int> ViewGain::unseen_by_heading(const Octree& map, const Vector3& position) const {
  std::vector<int> unseen(kHeadings, 0);
  const std::vector<RayEnd> ends = map.cast(position, directions_, range_, Unknown::blocks);
  for (size_t i = 0; i < ends.size(); ++i) {
    if (ends[i].cause != RayEnd::Cause::unknown) continue;
    const Vector3 direction = directions_[i].cast<double>();
    const Vector3 entry = position + ends[i].range * direction;
    if (bounds_ && !bounds_->contains(entry + map.resolution() * direction)) continue;
    if (opens_into_unseen(map, entry, direction)) ++unseen[i / kElevations];
  }
  for (const View& taken : taken_) {
    if ((taken.position - position).norm() > kSamePlaceVoxels * map.resolution()) continue;
    for (int heading = 0; heading < kHeadings; ++heading) {
      if (faces(taken.yaw, heading)) unseen[heading] = 0;
    }
  }
  return unseen;
}

double ViewGain::share_facing(const std::vector<int>& unseen, double yaw) const {
  double seen = 0;
  double beams = 0;
  for (int heading = 0; heading < kHeadings; ++heading) {
    if (!faces(yaw, heading)) continue;
    seen += unseen[heading];
    beams += kElevations;
  }
  return seen / beams;
}

View ViewGain::best_view(const Octree& map, const Vector3& position) const {
  const std::vector<int> unseen = unseen_by_heading(map, position);
  View best{position, 0, share_facing(unseen, 0)};
  for (int heading = 1; heading < kHeadings && !view_.is_all_round(); ++heading) {
    const double gain = share_facing(unseen, heading_angle(heading));
    if (gain > best.gain) best = {position, heading_angle(heading), gain};
  }
  return best;
}

double ViewGain::gain_of(const Octree& map, const View& view) const {
  return share_facing(unseen_by_heading(map, view.position), view.yaw);
}

}  // namespace cenote
