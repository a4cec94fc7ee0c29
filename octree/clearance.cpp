// Sphere and swept-sphere queries.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

// The voxels of one layer of a brick from `low` to `high`.
uint64_t layer_between(const Voxel& low, const Voxel& high) {
  const uint64_t row = (0xffU >> (7 - high.x())) & (0xffU << low.x());
  return row * 0x0101010101010101 & ~uint64_t{0} >> 8 * (7 - high.y()) &
         ~uint64_t{0} << 8 * low.y();
}

// Calls `accept(centre)` for the blocking voxels that have their centre in `box`, until one call
// returns false. Returns whether none did.
template <typename Accept>
bool all_blockers(const Octree& map, const Box& box, Unknown unknown, Accept&& accept) {
  const Vector3 half_voxel = Vector3::Constant(map.resolution() / 2);
  const Voxel low = map.voxel_at(box.min() + half_voxel);
  const Voxel high = map.voxel_at(box.max() - half_voxel);
  bool accepted = true;
  for_each_in({block_of(low), block_of(high)}, [&](const Block& block) {
    if (!accepted) return;
    const BrickMask mask = blocking_mask(OctreeStorage::of(map).evidence.find(block), unknown);
    const Voxel corner = block * kBrickSide;
    const Voxel first = (low - corner).cwiseMax(0);
    const Voxel last = (high - corner).cwiseMin(kBrickSide - 1);
    const uint64_t layer = layer_between(first, last);
    for (int z = first.z(); z <= last.z() && accepted; ++z) {
      for (uint64_t bits = mask[z] & layer; bits != 0 && accepted; bits &= bits - 1) {
        accepted = accept(map.centre_of(corner + offset_in_brick(64 * z + std::countr_zero(bits))));
      }
    }
  });
  return accepted;
}

}  // namespace

double Octree::clearance(const Vector3& point, double limit, Unknown unknown) const {
  double nearest = limit * limit;
  all_blockers(*this, grown({point, point}, limit), unknown, [&](const Vector3& centre) {
    nearest = std::min(nearest, (centre - point).squaredNorm());
    return true;
  });
  return std::sqrt(nearest);
}

bool Octree::is_clear(const Vector3& centre, double radius, Unknown unknown) const {
  return is_clear(centre, centre, radius, unknown);
}

bool Octree::is_clear(const Vector3& from, const Vector3& to, double radius,
                      Unknown unknown) const {
  const Vector3 along = to - from;
  const double inverse_length = along.isZero(0) ? 0 : 1 / along.squaredNorm();
  const auto is_outside = [&](const Vector3& centre) {
    const double fraction = std::clamp((centre - from).dot(along) * inverse_length, 0.0, 1.0);
    return (from + fraction * along - centre).squaredNorm() >= radius * radius;
  };
  // Short pieces keep the boxes tight around a diagonal sweep.
  const int pieces = 1 + (voxel_at(to) - voxel_at(from)).cwiseAbs().maxCoeff() / kBrickSide;
  for (int piece = 0; piece < pieces; ++piece) {
    Box box(Vector3(from + along * piece / pieces));
    box.extend(from + along * (piece + 1) / pieces);
    if (!all_blockers(*this, grown(box, radius), unknown, is_outside)) return false;
  }
  return true;
}

}  // namespace cenote
