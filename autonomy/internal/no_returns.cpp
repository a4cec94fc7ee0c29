#include "cenote/autonomy/internal/no_returns.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"

namespace cenote {
namespace {

constexpr double kDarkRangeShare = 0.5;
constexpr int kLastingScans = 3;

// Rows of one column that have beams but no return, and the ranges (m) of the returns that bound
// them.
struct Hole {
  int column;
  int first = 0;
  int last = 0;
  int beams = 0;
  double below = 0;  // zero if the view ends first
  double above = 0;
  int row_below = 0;
  int row_above = 0;
};

void find_holes(const RangeImage& image, const LearntPattern& pattern, int column,
                std::vector<Hole>& holes) {
  Hole hole{column};
  for (int row = 0; row < RangeImage::kRows; ++row) {
    if (const double range = image.range(column, row); range > 0) {
      hole.above = range;
      hole.row_above = row;
      if (hole.beams > 0) holes.push_back(hole);
      hole = {.column = column, .below = range, .row_below = row};
    } else if (pattern.has_beam(column, row)) {
      if (hole.beams++ == 0) hole.first = row;
      hole.last = row;
    }
  }
  if (hole.beams > 0) holes.push_back(hole);
}

// The level distance (m) to which a hole is clear.
double clear_distance(const Hole& hole, double farthest, const Skew& skew) {
  constexpr int kMostLostBeams = 2;
  const double dark_range = kDarkRangeShare * farthest;
  const bool is_enclosed = hole.below > 0 && hole.above > 0;
  const double rim = std::max(hole.below, hole.above);
  // De-skewing moves the returns away from an edge of the view.
  const double slack = is_enclosed || rim == 0 ? 0 : skew.angle_at(rim) / RangeImage::kCell;
  if (hole.beams <= kMostLostBeams + slack || (is_enclosed && rim < dark_range)) return 0;
  if (hole.below > 0) return hole.below * std::cos(RangeImage::elevation_of(hole.row_below));
  if (hole.above == 0) return dark_range;
  return std::min(hole.above * std::cos(RangeImage::elevation_of(hole.row_above)), dark_range);
}

}  // namespace

// The wedge that a lost packet leaves, or the seam of a turning lidar's sweep, is narrower.
bool NoReturnModel::is_lastingly_empty(int column, const LearntPattern& pattern) const {
  const int reach = pattern.is_narrow() ? 0 : 10;
  for (int beside = -reach; beside <= reach; ++beside) {
    if (scans_open_below_[(column + beside + RangeImage::kColumns) % RangeImage::kColumns] <
        kLastingScans)
      return false;
  }
  return true;
}

Points NoReturnModel::infer(const RangeImage& image, const LearntPattern& pattern, const Skew& skew,
                            double margin) {
  constexpr size_t kFewestReturns = 20;  // With fewer, the sensor may be covered or broken.
  std::vector<Hole> holes;
  for (int column = 0; column < RangeImage::kColumns; ++column) {
    const size_t before = holes.size();
    find_holes(image, pattern, column, holes);
    bool is_open = holes.size() > before && holes[before].below == 0;
    if (holes.size() == before) {  // A column between a sparse sensor's beams says nothing.
      is_open = true;
      for (int row = 0; row < RangeImage::kRows; ++row)
        is_open = is_open && image.range(column, row) == 0;
    }
    uint8_t& scans = scans_open_below_[column];
    scans = is_open ? std::min(scans + 1, kLastingScans) : 0;
  }
  if (image.filled_cells() < kFewestReturns) return {};

  // The beams take another place in their cells each time, so that they leave no voxels between
  // them.
  const auto turn = static_cast<double>(scans_++);
  const double across = std::fmod(turn * 0.7548777, 1.0) - 0.5;
  const double up = pattern.is_planar() ? 0 : std::fmod(turn * 0.5698403, 1.0) - 0.5;
  Points ends;
  for (const Hole& hole : holes) {
    if (hole.below == 0 && !is_lastingly_empty(hole.column, pattern)) continue;
    const double distance = pattern.is_planar() ? kDarkRangeShare * pattern.farthest()
                                                : clear_distance(hole, pattern.farthest(), skew);
    for (int row = hole.first; row <= hole.last && distance > margin; ++row) {
      const Vector3 direction = RangeImage::direction_of(hole.column + across, row + up);
      const double range =
          std::min(distance / direction.head<2>().norm(), pattern.farthest()) - margin;
      ends.emplace_back(
          (pattern.image_from_sensor().transpose() * direction * range).cast<float>());
    }
  }
  return ends;
}

void NoReturnModel::archive(Archive& archive) {
  archive(scans_open_below_, scans_);
  archive.require(scans_open_below_.size() == RangeImage::kColumns, "a sensor's columns");
}

}  // namespace cenote
