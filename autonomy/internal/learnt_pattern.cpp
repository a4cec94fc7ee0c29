#include "cenote/autonomy/internal/learnt_pattern.hpp"

#include <algorithm>
#include <array>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

constexpr int kColumns = RangeImage::kColumns;
constexpr int kRows = RangeImage::kRows;
constexpr int kHorizon = RangeImage::kHorizon;

bool look_one_way(const Points& hits) {
  constexpr float kLeastMean = 0.75;  // A half circle of directions has 0.64.
  Point sum = Point::Zero();
  for (const Point& hit : hits) sum += hit.normalized();
  return sum.norm() > kLeastMean * static_cast<float>(hits.size());
}

// A spinning sensor's rings must stay rows, so its z stays the image's. A camera's z may point
// ahead.
Eigen::Matrix3d upright_axes(const Pose& body_from_sensor, bool is_narrow) {
  const Vector3 up = body_from_sensor.linear().row(2).transpose();
  int axis = 2;
  if (is_narrow) up.cwiseAbs().maxCoeff(&axis);
  const Vector3 z = Vector3::Unit(axis) * (up[axis] < 0 ? -1 : 1);
  const Vector3 x = Vector3::Unit((axis + 1) % 3);
  Eigen::Matrix3d axes;
  axes << x, z.cross(x), z;
  return axes.transpose();
}

// The elevations (rad) that beams cover at one heading of the body.
struct Elevations {
  double low = kPi;
  double high = -kPi;

  double about_horizon() const { return std::min(-low, high); }
};

constexpr int kViewHeadings = 48;
using ElevationsByHeading = std::array<Elevations, kViewHeadings>;

void add_beams(const LearntPattern& pattern, ElevationsByHeading& headings) {
  const Eigen::Matrix3d body_from_image =
      pattern.body_from_sensor().linear() * pattern.image_from_sensor().transpose();
  for (int column = 0; column < kColumns; ++column) {
    for (int row = 0; row < kRows; ++row) {
      if (!pattern.has_beam(column, row)) continue;
      const Vector3 beam = body_from_image * RangeImage::direction_of(column, row);
      const double turns = std::atan2(beam.y(), beam.x()) / (2 * kPi) + 1;
      Elevations& own = headings[std::lround(turns * kViewHeadings) % kViewHeadings];
      const double elevation = std::asin(std::clamp(beam.z(), -1.0, 1.0));
      own = {std::min(own.low, elevation), std::max(own.high, elevation)};
    }
  }
}

// The first heading and the count of the widest run that looks level. Of two, the one more ahead.
std::pair<int, int> level_run(const ElevationsByHeading& headings) {
  constexpr double kLevelEnough = radians(4);
  const double best = std::ranges::max(headings, {}, &Elevations::about_horizon).about_horizon();
  const double least =
      best > 0 ? std::min(best / 2, kLevelEnough) - RangeImage::kCell : best - kLevelEnough;
  // One blind heading, as behind a mast, does not end a run.
  const auto is_level = [&](int heading) {
    return headings[heading % kViewHeadings].about_horizon() >= least;
  };
  const auto is_in_run = [&](int heading) {
    return is_level(heading) || (is_level(heading + 1) && is_level(heading + kViewHeadings - 1));
  };
  std::pair<int, int> chosen{0, 0};
  double most = 0;
  for (int first = 0; first < kViewHeadings; ++first) {
    int count = 0;
    while (count < kViewHeadings && is_in_run(first + count)) ++count;
    const double worth = count + 0.4 * std::cos(2 * kPi * (first + count / 2.0) / kViewHeadings);
    if (count > 0 && worth > most) chosen = {first, count};
    if (count > 0) most = std::max(most, worth);
  }
  return chosen;
}

}  // namespace

LearntPattern::LearntPattern(const Pose& body_from_sensor, const Points& first_hits,
                             const FieldOfView& stated)
    : body_from_sensor_(body_from_sensor),
      stated_rows_(static_cast<int>(radians(stated.vertical_degrees) / RangeImage::kCell)),
      stated_range_(stated.range),
      returns_(static_cast<size_t>(kColumns) * kRows),
      beams_(returns_) {
  Points hits = strided(first_hits, 2000);
  std::erase_if(hits, [](const Point& hit) { return !is_measurement(hit); });
  is_planar_ = std::ranges::all_of(hits, [](const Point& hit) {
    return std::abs(hit.z()) < RangeImage::kCell / 2 * hit.norm();
  });
  is_narrow_ = !is_planar_ && look_one_way(hits);
  image_from_sensor_ = upright_axes(body_from_sensor, is_narrow_);
}

bool LearntPattern::learn(const RangeImage& image, const Skew& skew) {
  bool has_changed = false;
  for (int column = 0; column < kColumns; ++column) {
    for (int row = 0; row < kRows; ++row) {
      const double range = image.range(column, row);
      if (range == 0) continue;
      farthest_ = std::clamp(range, farthest_, stated_range_);
      const int cell = RangeImage::index_of(column, row);
      if (returns_[cell] || skew.angle_at(range) > RangeImage::kCell / 2) continue;
      returns_[cell] = has_changed = true;
      if (row > top_row_ + 1) is_top_an_edge_ = false;
      top_row_ = std::max(top_row_, row);
    }
  }
  if (!is_top_an_edge_ && shows_upper_edge(image)) is_top_an_edge_ = has_changed = true;
  if (has_changed) fill_in_beams();
  return has_changed;
}

// A skyline is ragged, and ground fades out at the limit of the range. An edge is neither.
bool LearntPattern::shows_upper_edge(const RangeImage& image) const {
  constexpr double kNearShare = 0.8;
  constexpr int kColumnsForEachAtTheEdge = 5;
  int with_returns = 0;
  int at_the_edge = 0;
  for (int column = 0; column < kColumns; ++column) {
    int row = kRows - 1;
    while (row >= 0 && image.range(column, row) == 0) --row;
    if (row < 0) continue;
    ++with_returns;
    at_the_edge += row >= top_row_ - 1 && image.range(column, row) < kNearShare * farthest_ ? 1 : 0;
  }
  return kColumnsForEachAtTheEdge * at_the_edge > with_returns;
}

void LearntPattern::fill_in_beams() {
  constexpr int kLeastRowsAbove = 10;
  constexpr int kLowestHorizonRow = kHorizon - 14;  // below it, the sensor is looking at the ground
  std::array<bool, kColumns> columns{};
  std::array<bool, kRows> rows{};
  for (int cell = 0; cell < kColumns * kRows; ++cell) {
    if (returns_[cell]) columns[cell / kRows] = rows[cell % kRows] = true;
  }
  const auto bottom = static_cast<int>(std::ranges::find(rows, true) - rows.begin());
  // The top of a long wall can pass for an edge, so a lower edge that is as stated settles it.
  const bool is_as_stated = std::abs(2 * (kHorizon - bottom) - stated_rows_) <= 2;
  const bool sees_sky =
      (!is_top_an_edge_ || is_as_stated) && !is_planar_ && top_row_ >= kLowestHorizonRow;
  const int top = std::min(
      {bottom + stated_rows_, kHorizon + std::max(kHorizon - bottom, kLeastRowsAbove), kRows - 1});
  for (int row = top_row_ + 1; sees_sky && row <= top; ++row) rows[row] = true;

  for (int cell = 0; cell < kColumns * kRows; ++cell) {
    const int row = cell % kRows;
    // Each ring of a spinning sensor goes all the way round, and a camera's image is symmetric.
    beams_[cell] = !is_narrow_ && columns[cell / kRows] && rows[row];
  }
  for (int column = 0; is_narrow_ && column < kColumns; ++column) {
    int lowest = kRows;
    int highest = -1;
    for (int row = 0; row < kRows; ++row) {
      if (!returns_[RangeImage::index_of(column, row)]) continue;
      lowest = std::min(lowest, row);
      highest = row;
    }
    if (sees_sky) highest = std::max(highest, std::min(2 * kHorizon - lowest, top));
    for (int row = lowest; row <= highest; ++row) beams_[RangeImage::index_of(column, row)] = true;
  }
}

void LearntPattern::archive(Archive& archive) {
  archive(body_from_sensor_, image_from_sensor_, is_narrow_, is_planar_, stated_rows_,
          stated_range_, farthest_, top_row_, is_top_an_edge_, returns_);
  archive.require(std::ssize(returns_) == ptrdiff_t{kColumns} * kRows && top_row_ >= -1 &&
                      top_row_ < kRows && stated_rows_ >= 0 && stated_rows_ <= kRows,
                  "a sensor's beams");
  if (!archive.is_loading()) return;
  beams_ = returns_;
  fill_in_beams();
}

std::optional<SensorView> view_of(std::span<const LearntPattern> patterns) {
  ElevationsByHeading headings;
  for (const LearntPattern& pattern : patterns) add_beams(pattern, headings);
  if (std::ranges::none_of(headings, [](const Elevations& each) { return each.low <= each.high; }))
    return std::nullopt;
  const auto [first, count] = level_run(headings);
  std::vector<double> lows;
  std::vector<double> highs;
  for (int heading = first; heading < first + count; ++heading) {
    lows.push_back(headings[heading % kViewHeadings].low);
    highs.push_back(headings[heading % kViewHeadings].high);
  }
  const double step = 2 * kPi / kViewHeadings;
  const bool is_all_round = count == kViewHeadings;
  return SensorView{patterns.front().body_from_sensor().translation(),
                    is_all_round ? 0 : wrapped((first + (count - 1) / 2.0) * step),
                    is_all_round ? 2 * kPi : (count - 0.5) * step, percentile(lows, 0.75),
                    percentile(highs, 0.25)};
}

}  // namespace cenote
