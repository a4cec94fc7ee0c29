#include "cenote/drivers/checks/cloud_check.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/finding.hpp"
#include "cenote/drivers/checks/scan_target.hpp"
#include "cenote/drivers/checks/world_check.hpp"
#include "cenote/match/internal/range_image.hpp"
#include "cenote/match/internal/viewpoint.hpp"

namespace cenote {
namespace {

// In one scan, only the edges of things hide other points.
bool is_seen_from_origin(const Points& hits) {
  constexpr double kMostCovered = 0.05;
  constexpr double kFarWidths = 50;
  const Points few = strided(hits, 2000);
  const Vector3 middle = median_of(few);
  if (middle.norm() > kFarWidths * std::max(median_range(few, middle), 1.0)) return false;
  // No one size of pixel suits both sparse and dense clouds.
  return std::ranges::all_of(std::array{1, 2, 4}, [&](int pixel) {
    const RangeImage image(hits, Vector3::Zero(), radians(pixel));
    const auto covered = std::ranges::count_if(
        few, [&](const Point& each) { return image.is_covered(each.cast<double>()); });
    return static_cast<double>(covered) <= kMostCovered * static_cast<double>(few.size());
  });
}

}  // namespace

double mean_log_range(const Points& points, const Vector3& origin) {
  const Points few = strided(points, 500);
  double sum = 0;
  for (const Point& point : few) sum += std::log((point.cast<double>() - origin).norm() + 0.1);
  return sum / static_cast<double>(std::max<size_t>(few.size(), 1));
}

CheckedCloud check_cloud(Cloud cloud, const FilePath& path, const InputConfig& input) {
  constexpr double kFarNearer = 0.4;
  Box bounds;
  for (const Vector3& point : cloud.points) bounds.extend(point);
  const double unit =
      world_unit_for(bounds, input.scan_unit, "input.scan_unit", path, input.is_checked);
  for (Vector3& point : cloud.points) point *= unit;
  cloud.cloud_from_sensor.translation() *= unit;

  CheckedCloud checked{{0, std::nullopt, cloud.cloud_from_sensor, cloud.scan()}, true};
  Scan as_written = Cloud{cloud.points}.scan();
  const bool is_open = input.is_checked && !input.cloud_frame;
  if (input.cloud_frame == CloudFrame::sensor ||
      (is_open &&
       mean_log_range(as_written.hits) < mean_log_range(checked.frame.scan.hits) - kFarNearer)) {
    checked.frame.scan = std::move(as_written);
    if (is_open)
      announce({Finding::Kind::convention,
                "the points lie around the origin, so the viewpoint is taken for their pose",
                "input.cloud_frame=sensor"});
  }
  checked.is_one_scan = is_open ? is_seen_from_origin(checked.frame.scan.hits)
                                : input.cloud_frame != CloudFrame::world;
  if (checked.is_one_scan || cloud.points.empty()) return checked;

  cloud.cloud_from_sensor = Eigen::Translation3d(bounds.center() * unit);
  checked.frame = {0, std::nullopt, cloud.cloud_from_sensor, cloud.scan()};
  if (is_open)
    announce({Finding::Kind::unsettled,
              fmt::format("{} is not one scan from its viewpoint, but seems merged or moved. So "
                          "the map has its surfaces and no free space",
                          path.string()),
              "For free space, replay the scans with their poses. If it is one scan, set "
              "input.cloud_frame=body"});
  return checked;
}

}  // namespace cenote
