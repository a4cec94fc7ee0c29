// Inserts a scan in two steps: trace its beams into bit masks, then visit each brick once.

#include "cenote/octree/internal/cones.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/trace_kernel.hpp"

namespace cenote {
namespace {

// Bounds each thread's scratch space to 6 MB.
constexpr int64_t kMostWindowBricks = 1 << 15;

class Tracer {
 public:
  Tracer(EvidenceTree& tree, const Block& sensor_block, const Int3& origin)
      : tree_(tree), sensor_block_(sensor_block), origin_(origin) {}

  // Halves the work until it fits a window. Sparse, long beams are halved further, since sweeping
  // the empty bricks around them would cost more than tracing them.
  void trace(std::vector<Line>& lines) {
    if (lines.empty()) return;
    BlockBox box;
    int64_t steps = 0;
    for (const Line& line : lines) {
      box.extend(block_at(line, line.first)).extend(block_at(line, line.end - 1));
      steps += line.end - line.first;
    }
    const int64_t bricks = (box.sizes().array() + 1).cast<int64_t>().prod();
    if (bricks <= std::min(kMostWindowBricks, 16 * steps)) return trace_window(lines, box);

    int axis = 0;
    box.sizes().maxCoeff(&axis);
    std::vector<Line> beyond = split(lines, axis, box.min()[axis] + box.sizes()[axis] / 2 + 1);
    trace(lines);
    trace(beyond);
  }

 private:
  Block block_at(const Line& line, int32_t step) const {
    const auto along = [&](int axis) {
      return (origin_[axis] + step * line.slope[axis]) >> (kFractionBits + 3);
    };
    return {along(0), along(1), along(2)};
  }

  // Leaves in `lines` the parts before block `boundary` along `axis`, and returns the others.
  std::vector<Line> split(std::vector<Line>& lines, int axis, int boundary) const {
    const int32_t gap = boundary * (kBrickSide << kFractionBits) - origin_[axis];
    std::vector<Line> beyond;
    size_t kept = 0;
    for (const Line line : lines) {
      const int32_t slope = line.slope[axis];
      const bool starts_before = line.first * slope < gap;
      Line head = line;
      if (starts_before != ((line.end - 1) * slope < gap)) {
        Line tail = line;
        head.end = tail.first = starts_before ? (gap + slope - 1) / slope : gap / slope + 1;
        (starts_before ? beyond.emplace_back() : lines[kept++]) = tail;
      }
      (starts_before ? lines[kept++] : beyond.emplace_back()) = head;
    }
    lines.resize(kept);
    return beyond;
  }

  void trace_window(const std::vector<Line>& lines, const BlockBox& box) {
    thread_local std::vector<BrickUpdate> scratch;
    // Taken for the duration, so that an exception cannot leave stale marks behind.
    std::vector<BrickUpdate> updates = std::exchange(scratch, {});
    const Block size = box.sizes().array() + 1;
    if (std::cmp_less(updates.size(), size.prod())) {
      updates.assign(std::bit_ceil(static_cast<size_t>(size.prod())), {});
    }
    mark_lines(lines, origin_,
               {{box.min().x(), box.min().y(), box.min().z()},
                {size.x(), size.y(), size.z()},
                updates.data()});
    BrickUpdate* next = updates.data();
    for_each_in(box, [&](const Block& block) {
      BrickUpdate& update = *next++;
      if (is_empty(update.missed) && is_empty(update.grazed)) return;
      apply_update(tree_.slot(sensor_block_ + block), update);
      update = {};
    });
    scratch = std::move(updates);
  }

  EvidenceTree& tree_;
  Block sensor_block_;
  Int3 origin_;
};

}  // namespace

void Octree::insert(const Scan& scan, const Pose& map_from_sensor, double max_range) {
  if (!(max_range > 0)) return;
  if (scan.beam_width > 0)
    return insert(bundled(scan, resolution_, max_range), map_from_sensor, max_range);
  const LocalFrame local(*this, map_from_sensor.translation());
  BeamTransform transform{};
  Eigen::Map<Eigen::Matrix<float, 3, 3, Eigen::RowMajor>>(transform.scaled_rotation.data()) =
      (map_from_sensor.linear() / resolution_).cast<float>();
  transform.max_range = static_cast<float>(std::min<double>(max_range / resolution_, kLongestBeam));
  Int3 origin;
  for (int axis = 0; axis < 3; ++axis) {
    transform.origin[axis] = local.origin[axis];
    origin[axis] = static_cast<int32_t>(local.origin[axis] * (1 << kFractionBits));
  }

  thread_local std::vector<Line> lines;
  lines.clear();
  make_lines(as_floats(scan.hits), true, transform, lines);
  make_lines(as_floats(scan.no_returns), false, transform, lines);
  Tracer(storage_->evidence, local.block, origin).trace(lines);
}

}  // namespace cenote
