#include "cenote/filter/internal/localization/place_search.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/localization/config.hpp"
#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

Overlap overlap_of_keyframes(const Octree& map, std::span<const Keyframe> keyframes,
                             const Pose& map_from_track, size_t beams) {
  Overlap sum;
  double count = 0;
  for (const Keyframe& keyframe : keyframes) {
    const Pose map_from_sensor = map_from_track * keyframe.map_from_sensor();
    for (const Point& hit : strided(keyframe.observation->scan.read()->hits, beams)) {
      Overlap own = overlap_of(map, {&hit, 1}, map_from_sensor);
      const double open = hit.norm() - kPlaceSearch.thickest_wall_voxels * map.resolution();
      if (own.agreement + own.conflict == 0 && open > 0) {
        const Point direction = map_from_sensor.linear().cast<float>() * hit.normalized();
        const RayEnd end =
            map.cast(map_from_sensor.translation(), {&direction, 1}, open, Unknown::passes).front();
        own.conflict = end.cause == RayEnd::Cause::occupied ? 1 : 0;
      }
      sum = {sum.agreement + own.agreement, sum.conflict + own.conflict};
      ++count;
    }
  }
  return count == 0 ? sum : Overlap{sum.agreement / count, sum.conflict / count};
}

PlaceSearch::PlaceSearch(Octree map, Motion motion)
    : map_(std::move(map)), motion_(motion), cells_(cell_points(map_)) {
  for (const Vector3& cell : cells_) bounds_.extend(cell);
}

std::vector<Pose> PlaceSearch::peaks(const Points& points, const Pose& guess, const Box& region,
                                     double yaw) const {
  const Eigen::Array2d tiles =
      (region.sizes().head<2>() / (kPlaceSearch.tile_voxels * map_.resolution()))
          .array()
          .ceil()
          .max(1);
  const Eigen::Array2d side = region.sizes().head<2>().array() / tiles;
  const bool keeps_height = motion_ == Motion::planar;
  std::vector<Pose> found;
  for (int row = 0; row < tiles.y(); ++row) {
    for (int column = 0; column < tiles.x(); ++column) {
      Pose middle = guess;
      middle.translation().head<2>() =
          region.min().head<2>().array() + side * Eigen::Array2d(column + 0.5, row + 0.5);
      if (!keeps_height) middle.translation().z() = region.center().z();
      const SearchWindow window{side.maxCoeff() / 2, keeps_height ? 0 : region.sizes().z() / 2,
                                yaw};
      std::ranges::copy(correlative_search(cells_, points, middle, window, 2 * map_.resolution()),
                        std::back_inserter(found));
    }
  }
  return found;
}

std::vector<Candidate> PlaceSearch::find(const ScanOdometry& odometry, const Pose& guess,
                                         const Box& region, double yaw) const {
  // Points are along the track frame's axes, from the robot.
  const Pose track_from_points = level_pose(odometry.latest().map_from_body.translation(), 0);
  const Octree seen = odometry.recent_surfaces();
  const std::vector<Vector3> cells = cell_points(seen);
  const Points telling =
      seen_from(track_from_points.translation(), distinctive_points(seen, cells, 250));
  const MatchPoints all{seen_from(track_from_points.translation(), strided(cells, 600))};

  std::vector<std::pair<double, Pose>> starts;
  for (const Pose& peak : peaks(telling, guess * track_from_points, region, yaw))
    starts.emplace_back(0, peak);
  tbb::parallel_for(size_t{0}, starts.size(), [&](size_t i) {
    const Overlap rough = overlap_of(map_, telling, starts[i].second);
    starts[i].first = rough.agreement - rough.conflict;
  });
  std::ranges::stable_sort(starts, std::greater(), &std::pair<double, Pose>::first);
  starts.resize(std::min(starts.size(), kPlaceSearch.refined));

  const std::vector<Keyframe> judged =
      strided(std::vector(odometry.recent().rbegin(), odometry.recent().rend()),
              kPlaceSearch.keyframes_judged);
  const Vector6 sigma =
      shift_and_turn(5 * map_.resolution(), radians(5)).cwiseProduct(mask_of(motion_));
  std::vector<Candidate> found(starts.size());
  tbb::parallel_for(size_t{0}, starts.size(), [&](size_t i) {
    const Alignment alignment = align_from_afar(map_, all, {starts[i].second, sigma});
    const Pose map_from_track = alignment.map_from_scan * track_from_points.inverse();
    found[i] = {map_from_track,
                overlap_of_keyframes(map_, judged, map_from_track,
                                     kPlaceSearch.beams_judged / judged.size()),
                alignment.unconstrained.empty()};
  });
  std::ranges::stable_sort(found, std::greater(), [](const Candidate& each) {
    return each.overlap.agreement - each.overlap.conflict;
  });
  std::vector<Candidate> distinct;
  for (const Candidate& next : found) {
    const auto is_known = [&](const Candidate& better) {
      return is_same_place(better.map_from_track * track_from_points,
                           next.map_from_track * track_from_points, map_.resolution());
    };
    if (std::ranges::none_of(distinct, is_known)) distinct.push_back(next);
  }
  return distinct;
}

}  // namespace cenote
