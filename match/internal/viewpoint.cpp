#include "cenote/match/internal/viewpoint.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/match/internal/range_image.hpp"

namespace cenote {
namespace {

double share_hidden(std::span<const Point> points, const Vector3& viewpoint) {
  return RangeImage(points, viewpoint, radians(1)).share_hidden(points);
}

}  // namespace

Vector3 median_of(std::span<const Point> points) {
  Vector3 median;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const Point& point : points) values.push_back(point[axis]);
    median[axis] = percentile(values, 0.5);
  }
  return median;
}

Vector3 viewpoint_of(std::span<const Point> points) {
  constexpr size_t kPointsTried = 20'000;
  constexpr int kMostMoves = 40;
  const Points sample = strided(Points(points.begin(), points.end()), kPointsTried);
  if (sample.empty()) return Vector3::Zero();
  Vector3 best = median_of(sample);  // A sensor's points are densest around it.
  std::vector<double> ranges;
  for (const Point& point : sample) ranges.push_back((point.cast<double>() - best).norm());
  const double size = percentile(ranges, 0.5);
  double least = share_hidden(sample, best);
  double step = size / 4;
  for (int move = 0; move < kMostMoves && step > size / 100; ++move) {
    const Vector3 from = best;
    for (int way = 0; way < 6; ++way) {
      const Vector3 place = from + (way < 3 ? step : -step) * Vector3::Unit(way % 3);
      const double hidden = share_hidden(sample, place);
      if (hidden < least) std::tie(least, best) = std::pair(hidden, place);
    }
    if (best == from) step /= 2;
  }
  return share_hidden(sample, Vector3::Zero()) > 1.5 * least + 0.03 ? best : Vector3::Zero();
}

}  // namespace cenote
