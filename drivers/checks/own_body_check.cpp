#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/match/internal/range_image.hpp"

namespace cenote {
namespace {

std::vector<Vector3> near_points(const Frame& frame) {
  std::vector<Vector3> points;
  const double reach = is_in_optical_axes(frame.scan.hits) ? kOwnBody.camera_reach : kOwnBody.reach;
  for (const Point& hit : frame.scan.hits) {
    if (hit.norm() < reach) points.emplace_back(hit.cast<double>());
  }
  return points;
}

// Whether most anchors have points at the same places near the sensor. That is quick to tell.
bool has_lasting_neighbours(const Inspection& inspection) {
  std::map<std::array<int, 3>, std::set<size_t>> anchors_in_cells;
  for (const SampledFrame* anchor : inspection.anchors()) {
    for (const Vector3& point : near_points(anchor->read_as(inspection.input))) {
      const Eigen::Array3i cell = (point / kOwnBody.same_place).array().floor().cast<int>();
      anchors_in_cells[{cell[0], cell[1], cell[2]}].insert(anchor->index());
    }
  }
  return std::ranges::any_of(anchors_in_cells, [&](const auto& cell) {
    return 2 * cell.second.size() >= inspection.anchors().size();
  });
}

// A floor, or a corridor's wall, keeps its place beside the sensor too. But only what is carried
// along also leaves empty the place where it was.
void add_carried(const Frame& frame, const Frame& other, const Pose& other_from_own,
                 std::vector<Vector3>& carried) {
  const PointTree near_other(near_points(other));
  const RangeImage beams(other.scan.hits, Vector3::Zero(), radians(2.5));
  for (const Vector3& point : near_points(frame)) {
    if (beams.is_seen_through(other_from_own * point) &&
        !near_other.nearest(point, 1, kOwnBody.same_place).empty())
      carried.push_back(frame.body_from_sensor * point);
  }
}

// One thing that was found, and how many points of it each clip has.
struct Part {
  Box box;
  std::map<size_t, size_t> points;
};

void add_to_parts(std::vector<Part>& parts, const Vector3& point, size_t clip) {
  Part own{Box(point), {{clip, 1}}};
  std::erase_if(parts, [&](const Part& part) {
    if (part.box.exteriorDistance(point) > kOwnBody.same_place) return false;
    own.box.extend(part.box);
    for (const auto& [each, count] : part.points) own.points[each] += count;
    return true;
  });
  parts.push_back(std::move(own));
}

std::vector<Box> carried_boxes(const std::vector<Clip>& clips, const InputConfig& input) {
  std::vector<Part> parts;
  size_t moving = 0;
  for (const Clip& clip : clips) {
    const ScanMotion& scans = clip.back();
    // Along a corridor, only the odometry knows how far the sensor went.
    const std::optional<Pose> odometry = odometry_between(*scans.from, *scans.to, input);
    const Pose motion =
        odometry && scans.gap_to(*odometry) < scans.resolution ? *odometry : scans.motion;
    if (motion.translation().norm() < kOwnBody.least_shift) continue;
    const Frame from = scans.from->read_as(input);
    const Frame to = scans.to->read_as(input);
    std::vector<Vector3> carried;
    add_carried(from, to, motion.inverse(), carried);
    add_carried(to, from, motion, carried);
    for (const Vector3& point : carried) add_to_parts(parts, point, moving);
    ++moving;
  }
  std::vector<Box> boxes;
  for (const auto& [box, points] : parts) {
    const auto found = std::ranges::count_if(
        points, [](const auto& each) { return each.second >= kOwnBody.fewest_points; });
    if (found >= 2 &&
        static_cast<double>(found) >= kOwnBody.least_share * static_cast<double>(moving))
      boxes.push_back(box);
  }
  return boxes;
}

double count_hits(const Inspection& inspection) {
  size_t count = 0;
  for (const SampledFrame* anchor : inspection.anchors())
    count += anchor->read_as(inspection.input).scan.hits.size();
  return static_cast<double>(count);
}

std::vector<double> corners_around(const std::vector<Box>& boxes) {
  std::vector<double> corners;
  for (const Box& found : boxes) {
    const Box box = grown(found, kOwnBody.margin);
    for (const Vector3& corner : {box.min(), box.max()}) {
      for (const double part : corner) corners.push_back(std::round(100 * part) / 100);
    }
  }
  return corners;
}

}  // namespace

void check_own_body(Inspection& inspection, Clips& clips) {
  InputConfig& input = inspection.input;
  if (!input.body_boxes.empty() || !has_lasting_neighbours(inspection)) return;
  const InputConfig with_body = input;
  const double all_hits = count_hits(inspection);
  input.body_boxes = corners_around(carried_boxes(clips.some(), with_body));
  const bool is_notable = count_hits(inspection) < (1 - kOwnBody.notable_share) * all_hits;
  if (is_notable) input.body_boxes = corners_around(carried_boxes(clips.all(), with_body));
  if (input.body_boxes.empty()) return;
  inspection.report(
      is_notable ? Finding::Kind::repaired : Finding::Kind::convention,
      "something near the sensor moves with it, such as the robot's own body or its operator",
      fmt::format("input.body_boxes={}", fmt::join(input.body_boxes, ",")));
}

}  // namespace cenote
