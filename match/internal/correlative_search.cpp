#include "cenote/match/internal/correlative_search.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/octree/internal/tree.hpp"

namespace cenote {
namespace {

constexpr size_t kPeaksKept = 12;
constexpr double kMostSums = 1.5e8;  // for the first grid
constexpr double kMostCells = 3e7;   // in any grid

using Cell = Eigen::Vector3i;

// Everything here is along the target's axes, from the guessed position of the source's origin.
struct Peak {
  Vector3 shift = Vector3::Zero();
  double yaw = 0;
  int score = 0;
};

// How well a point fits in each cell: best where the target has one, and less next door.
class FitGrid {
 public:
  FitGrid(const Points& target, const Eigen::AlignedBox3f& box, double cell)
      : per_cell_(static_cast<float>(1 / cell)),
        corner_(box.min().array() - static_cast<float>(1.5 * cell)),
        size_(cell_of(box.max()).array() + 2),
        values_(size_.prod(), 0) {
    constexpr std::array<uint8_t, 4> kFitByDistance{8, 4, 2, 1};
    for (const Point& point : target) {
      const Cell at = cell_of(point);
      if (values_[index_of(at)] == kFitByDistance[0]) continue;
      for_each_in({-Cell::Ones(), Cell::Ones()}, [&](const Cell& offset) {
        uint8_t& value = values_[index_of(at + offset)];
        value = std::max(value, kFitByDistance[offset.squaredNorm()]);
      });
    }
  }

  // Adds the point's fit to the score of every shift up to `reach` cells, a row at a time.
  void add_fits(const Point& point, const Cell& reach, std::vector<uint16_t>& scores) const {
    const Cell first = cell_of(point) - reach;
    const Cell side = 2 * reach.array() + 1;
    const Cell low = (-first).cwiseMax(0);
    const Cell end = (size_ - first).cwiseMin(side);
    const int length = end.x() - low.x();
    for (int z = low.z(); z < end.z() && length > 0; ++z) {
      for (int y = low.y(); y < end.y(); ++y) {
        const uint8_t* __restrict fits = &values_[index_of(first + Cell(low.x(), y, z))];
        uint16_t* __restrict row = &scores[(z * side.y() + y) * side.x() + low.x()];
        for (int x = 0; x < length; ++x) row[x] += fits[x];
      }
    }
  }

 private:
  Cell cell_of(const Point& point) const {
    return ((point - corner_) * per_cell_).array().floor().cast<int>();
  }
  size_t index_of(const Cell& cell) const {
    return (cell.z() * size_.y() + cell.y()) * size_.x() + cell.x();
  }

  float per_cell_;
  Point corner_;
  Cell size_;
  std::vector<uint8_t> values_;
};

// One grid size, and the turn that moves a typical point by one cell of it.
struct Level {
  double cell;
  double turn;

  Cell reach_of(const SearchWindow& window) const {
    return (Vector3(window.horizontal, window.horizontal, window.vertical) / cell)
        .array()
        .ceil()
        .cast<int>();
  }
  int turns_of(const SearchWindow& window) const {
    return static_cast<int>(std::ceil(window.yaw / turn));
  }
};

// The best few shifts at one yaw, none next to a better one.
std::vector<Peak> peaks_at(const FitGrid& grid, const Points& source, const Peak& centre,
                           const Level& level, const Cell& reach, size_t count) {
  const Cell side = 2 * reach.array() + 1;
  std::vector<uint16_t> scores(side.prod(), 0);
  const Eigen::Isometry3f move = level_pose(centre.shift, centre.yaw).cast<float>();
  for (const Point& point : source) grid.add_fits(move * point, reach, scores);

  std::vector<Peak> peaks;
  while (peaks.size() < count) {
    const auto best = static_cast<int>(std::ranges::max_element(scores) - scores.begin());
    if (scores[best] == 0) break;
    const Cell at(best % side.x(), best / side.x() % side.y(), best / side.x() / side.y());
    peaks.push_back(
        {centre.shift + (at - reach).cast<double>() * level.cell, centre.yaw, scores[best]});
    for_each_in({(at.array() - 2).max(0).matrix(), (at.array() + 2).min(side.array() - 1).matrix()},
                [&](const Cell& near) {
                  scores[(near.z() * side.y() + near.y()) * side.x() + near.x()] = 0;
                });
  }
  return peaks;
}

// A corridor gives a row of peaks at one yaw, which must not crowd out those at the others.
std::vector<Peak> best_distinct(std::vector<Peak> peaks, const Level& level, size_t count,
                                const SearchWindow& window) {
  constexpr double kSimilarYaw = radians(20);
  const size_t most_at_one_yaw = window.seeks_all_places ? count / 2 : count;
  std::ranges::stable_sort(peaks, std::greater(), &Peak::score);
  std::vector<Peak> kept;
  for (const Peak& peak : peaks) {
    const auto is_same = [&](const Peak& better) {
      return (better.shift - peak.shift).norm() < 2.5 * level.cell &&
             std::abs(wrapped(better.yaw - peak.yaw)) < 3.5 * level.turn;
    };
    const size_t at_this_yaw = std::ranges::count_if(kept, [&](const Peak& better) {
      return std::abs(wrapped(better.yaw - peak.yaw)) < kSimilarYaw;
    });
    if (kept.size() < count && at_this_yaw < most_at_one_yaw && std::ranges::none_of(kept, is_same))
      kept.push_back(peak);
  }
  return kept;
}

std::vector<Peak> peaks_around(const FitGrid& grid, const Points& source, const Peak& centre,
                               const Level& level, const SearchWindow& window, size_t count) {
  const int turns = level.turns_of(window);
  std::vector<std::vector<Peak>> by_yaw(2 * turns + 1);
  tbb::parallel_for(-turns, turns + 1, [&](int turn) {
    const Peak turned{centre.shift, centre.yaw + turn * level.turn};
    by_yaw[turn + turns] =
        peaks_at(grid, source, turned, level, level.reach_of(window), std::min<size_t>(count, 4));
  });
  std::vector<Peak> peaks;
  for (const std::vector<Peak>& some : by_yaw) peaks.insert(peaks.end(), some.begin(), some.end());
  return best_distinct(std::move(peaks), level, count, window);
}

}  // namespace

std::vector<Pose> correlative_search(std::span<const Vector3> target, std::span<const Point> source,
                                     const Pose& guess, const SearchWindow& window,
                                     double finest_cell) {
  Points turned;
  std::vector<double> ranges;
  for (const Point& point : source) {
    turned.emplace_back(guess.linear().cast<float>() * point);
    ranges.push_back(point.norm());
  }
  const double in_reach = percentile(ranges, 0.98) + 1.5 * window.horizontal + window.vertical;
  Points near;
  Eigen::AlignedBox3f box;
  for (const Vector3& point : target) {
    const Vector3 offset = point - guess.translation();
    if (offset.norm() <= in_reach) box.extend(near.emplace_back(offset.cast<float>()));
  }
  if (near.empty() || source.empty()) return {};

  const double typical_range = std::max(percentile(ranges, 0.8), 4 * finest_cell);
  const auto level_of = [&](double cell) { return Level{cell, cell / typical_range}; };
  const auto sums_at = [&](const Level& level) {
    return (2 * level.reach_of(window).cast<double>().array() + 1).prod() *
           (2 * level.turns_of(window) + 1) * static_cast<double>(source.size());
  };
  while ((box.sizes().cast<double>().array() / finest_cell + 4).prod() > kMostCells)
    finest_cell *= 2;
  Level level = level_of(finest_cell);
  while (sums_at(level) > kMostSums) level = level_of(2 * level.cell);

  std::vector<Peak> peaks =
      peaks_around({near, box, level.cell}, turned, {}, level, window, kPeaksKept);
  while (level.cell > finest_cell) {
    const SearchWindow around{level.cell, std::min(level.cell, window.vertical),
                              std::min(level.turn, window.yaw)};
    level = level_of(level.cell / 2);
    const FitGrid grid(near, box, level.cell);
    for (Peak& peak : peaks) {
      for (const Peak& finer : peaks_around(grid, turned, peak, level, around, 1)) peak = finer;
    }
    peaks = best_distinct(std::move(peaks), level, kPeaksKept, window);
  }

  std::vector<Pose> poses;
  for (const Peak& peak : peaks) {
    poses.push_back(perturbed(guess, (Vector6() << peak.shift, 0, 0, peak.yaw).finished()));
  }
  return poses;
}

}  // namespace cenote
