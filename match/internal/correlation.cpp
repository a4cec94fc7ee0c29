#include "cenote/match/internal/correlation.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/octree/internal/device_jobs.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

// An entry has the fit in its low half and a one in its high half if the cell is known, so that one
// addition gathers both sums.
constexpr uint32_t kKnownCell = 1 << 16;
constexpr uint32_t kBestFit = 15;

// The target on cells of two voxels, as far as the source can reach.
class LikelihoodGrid {
 public:
  LikelihoodGrid(const Octree& target, std::span<const Vector3> surfaces, const Box& reached)
      : side_(kCellVoxels * target.resolution()) {
    const Box box = reached.intersection(grown(target.bounds(), side_));
    if (box.isEmpty()) return;
    cells_ = {cell_of(box.min()), cell_of(box.max())};
    size_ = cells_.sizes().array() + 1;
    entries_.assign(size_.cast<size_t>().prod(), 0);
    OctreeStorage::of(target).evidence.for_each_leaf([&](Handle leaf, const Block& at, int level) {
      const Voxel first = at * kBlockCells;
      const BlockBox covered(first, first + Voxel::Constant((kBlockCells << level) - 1));
      for_each_in(covered.intersection(cells_), [&](const Voxel& cell) {
        if (evidence_in(leaf, index_in_brick(cell * kCellVoxels)) < 0) at_cell(cell) = kKnownCell;
      });
    });
    for (const Vector3& point : surfaces) blur(point);
  }

  Voxel cell_of(const Vector3& point) const { return (point / side_).array().floor().cast<int>(); }

  // The scores, ordered by pose and then by shift, up to `reach` cells each way.
  std::vector<uint32_t> sums_over(std::span<const Point> points, std::span<const Pose> poses,
                                  const Voxel& reach) const {
    const size_t shifts = (2 * reach.array() + 1).prod();
    std::vector<uint32_t> sums(poses.size() * shifts, 0);
    if (entries_.empty() || sum_on_device(points, poses, reach, sums)) return sums;
    tbb::parallel_for(size_t{0}, poses.size(), [&](size_t i) {
      for (const Point& point : points)
        gather(poses[i] * point.cast<double>(), reach, &sums[i * shifts]);
    });
    return sums;
  }

 private:
  bool sum_on_device(std::span<const Point> points, std::span<const Pose> poses, const Voxel& reach,
                     std::span<uint32_t> sums) const {
    if (!device_takes(sums.size())) return false;
    std::vector<Triple<int32_t>> firsts;
    for (const Pose& pose : poses) {
      for (const Point& point : points)
        firsts.push_back(triple_of(cell_of(pose * point.cast<double>()) - reach - cells_.min()));
    }
    return run_on_device(CorrelationJob{triple_of(size_),
                                        {entries_.data(), entries_.size()},
                                        points.size(),
                                        {firsts.data(), firsts.size()},
                                        triple_of(2 * reach + Voxel::Ones()),
                                        {sums.data(), sums.size()}});
  }

  // Adds what a point meets under every shift up to `reach` cells, a row at a time.
  void gather(const Vector3& point, const Voxel& reach, uint32_t* sums) const {
    const Voxel first = cell_of(point) - reach;
    const Voxel side = 2 * reach.array() + 1;
    const BlockBox met = BlockBox(first, first + 2 * reach).intersection(cells_);
    if (met.isEmpty()) return;
    const int length = met.sizes().x() + 1;
    for (int z = met.min().z(); z <= met.max().z(); ++z) {
      for (int y = met.min().y(); y <= met.max().y(); ++y) {
        const Voxel start(met.min().x(), y, z);
        const Voxel shift = start - first;
        const uint32_t* __restrict entries = &entries_[index_of(start)];
        uint32_t* __restrict row = &sums[(shift.z() * side.y() + shift.y()) * side.x() + shift.x()];
        for (int x = 0; x < length; ++x) row[x] += entries[x];
      }
    }
  }

  size_t index_of(const Voxel& cell) const {
    const Eigen::Matrix<size_t, 3, 1> at = (cell - cells_.min()).cast<size_t>();
    return (at.z() * size_.y() + at.y()) * size_.x() + at.x();
  }
  uint32_t& at_cell(const Voxel& cell) { return entries_[index_of(cell)]; }

  void blur(const Vector3& point) {
    constexpr std::array<uint32_t, 4> kFitByDistance{kBestFit, 9, 6, 3};  // a sigma of one cell
    const Voxel middle = cell_of(point);
    for_each_in(BlockBox(middle.array() - 1, middle.array() + 1).intersection(cells_),
                [&](const Voxel& cell) {
                  at_cell(cell) = std::max(
                      at_cell(cell), kKnownCell | kFitByDistance[(cell - middle).squaredNorm()]);
                });
  }

  double side_;
  BlockBox cells_;
  Voxel size_ = Voxel::Zero();
  std::vector<uint32_t> entries_;
};

}  // namespace

Pose offset_by(const Pose& guess, const Offset& offset) {
  return perturbed(guess, (Vector6() << offset.head<3>(), 0, 0, offset[3]).finished());
}

Correlation correlate(const Octree& target, std::span<const Vector3> target_cells,
                      std::span<const Point> source, const Pose& guess,
                      const SearchWindow& window) {
  constexpr double kSharpness = 50;
  constexpr double kLeastLikelihood = 0.02;
  constexpr double kLeastKnownShare = 0.25;
  const double side = kCellVoxels * target.resolution();
  std::vector<double> ranges;
  Box reached;
  for (const Point& point : source) {
    ranges.push_back(point.head<2>().norm());
    reached.extend(guess * point.cast<double>());
  }
  if (source.empty()) return {};
  const double turn = side / std::max(percentile(ranges, 0.7), 10 * side);
  const double swing = window.horizontal + window.yaw * percentile(ranges, 1.0);
  const Vector3 margin(swing, swing, window.vertical + side);
  const LikelihoodGrid grid(target, target_cells, {reached.min() - margin, reached.max() + margin});
  const Voxel reach = (Vector3(window.horizontal, window.horizontal, window.vertical) / side)
                          .array()
                          .round()
                          .cast<int>();
  const int turns = static_cast<int>(std::ceil(window.yaw / turn));

  std::vector<Pose> turned;
  for (int i = -turns; i <= turns; ++i) turned.push_back(offset_by(guess, {0, 0, 0, i * turn}));
  const std::vector<uint32_t> sums = grid.sums_over(source, turned, reach);

  const auto least_known =
      static_cast<uint32_t>(kLeastKnownShare * static_cast<double>(source.size())) + 1;
  const auto fit_of = [&](uint32_t sum) {
    const uint32_t known = sum / kKnownCell;
    return known < least_known ? -1 : static_cast<double>(sum % kKnownCell) / (kBestFit * known);
  };
  const double best = std::max(0.0, fit_of(std::ranges::max(sums, {}, fit_of)));
  const double least = best + std::log(kLeastLikelihood) / kSharpness;
  Correlation result{{side, side, side, turn}, {}};
  const uint32_t* next = sums.data();
  for (int i = -turns; i <= turns; ++i) {
    for_each_in({-reach, reach}, [&](const Voxel& shift) {
      if (const double fit = fit_of(*next++); fit > least)
        result.samples.push_back({(Offset() << side * shift.cast<double>(), i * turn).finished(),
                                  std::exp(kSharpness * (fit - best))});
    });
  }
  std::ranges::stable_sort(result.samples, std::greater(), &Correlation::Sample::likelihood);
  return result;
}

}  // namespace cenote
