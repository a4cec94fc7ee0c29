#include "cenote/drivers/sim/cave.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

// At a scale of one.
constexpr double kCaveResolution = 0.08;  // m; deliberately not that of any default map
constexpr double kRoughness = 0.45;       // m; the most that the ripples move a wall

struct Chamber {
  Vector3 centre;
  double radius;
};

// A tapering piece of tunnel.
struct Bore {
  Chamber from;
  Chamber to;

  double depth_of(const Vector3& point) const {
    const double along = closest_fraction(from.centre, to.centre, point);
    return std::lerp(from.radius, to.radius, along) -
           (from.centre + along * (to.centre - from.centre) - point).norm();
  }
};

Vector3 random_offset(Random& random, const Vector3& most) {
  Vector3 offset;
  for (double& part : offset) part = random.uniform(-1, 1);
  return offset.cwiseProduct(most);
}

// Joins two chambers by a narrower tunnel that wanders.
void dig(std::vector<Bore>& bores, const Chamber& from, const Chamber& to, Random& random) {
  const int pieces = std::max(2, static_cast<int>((to.centre - from.centre).norm() / 3));
  Chamber last = from;
  for (int piece = 1; piece < pieces; ++piece) {
    const Vector3 straight = from.centre + (to.centre - from.centre) * piece / pieces;
    const Chamber bend{straight + random_offset(random, {0.9, 0.9, 0.4}), random.uniform(1.1, 1.6)};
    bores.push_back({std::exchange(last, bend), bend});
  }
  bores.push_back({last, to});
}

std::vector<Bore> lay_out(Random& random) {
  constexpr int kRing = 7;
  const Vector3 middle(14, 0, 0);
  const double tilt = random.uniform(0, 2 * kPi);
  std::vector<Chamber> ring{{Vector3::Zero(), 2.4}};
  for (int i = 1; i < kRing; ++i) {
    const double angle = kPi + 2 * kPi * i / kRing;
    const Vector3 place(14 * std::cos(angle), 10 * std::sin(angle),
                        2 * (std::sin(angle + tilt) - std::sin(kPi + tilt)));
    ring.push_back(
        {middle + place + random_offset(random, {1.5, 1.5, 0.8}), random.uniform(1.8, 2.8)});
  }
  std::vector<Bore> bores;
  for (int i = 0; i < kRing; ++i) dig(bores, ring[i], ring[(i + 1) % kRing], random);

  const Vector3 between = (ring[2].centre + ring[5].centre) / 2;
  const Chamber dome{between + Vector3(0, 0, 3.5) + random_offset(random, {2, 1, 0.5}), 3.2};
  dig(bores, ring[2], dome, random);
  dig(bores, dome, ring[5], random);
  for (const int i : {3, 6}) {
    const Vector3 outwards = (ring[i].centre - middle).cwiseProduct(Vector3(1, 1, 0)).normalized();
    const Vector3 end = ring[i].centre + 7 * outwards + random_offset(random, {1, 1, 2.5});
    dig(bores, ring[i], {end, 1.7}, random);
  }
  return bores;
}

constexpr double kSinkholeScale = 4;
constexpr size_t kShaftBores = 5;

// The shaft from the top down, and then the way round by the side chamber.
std::vector<Bore> lay_out_sinkhole(Random& random) {
  std::vector<Chamber> shaft{{Vector3::Zero(), 2.2}};
  std::vector<Bore> bores{{shaft.back(), shaft.back()}};
  for (const double radius : {2.0, 3.0, 4.2, 3.4}) {
    const Vector3 below =
        shaft.back().centre + Vector3(0, 0, -3) + random_offset(random, {0.8, 0.8, 0.3});
    bores.push_back({shaft.back(), {below, radius}});
    shaft.push_back({below, radius});
  }
  const double bearing = random.uniform(0, 2 * kPi);
  const Chamber side{shaft[2].centre + Vector3(10 * std::cos(bearing), 10 * std::sin(bearing), -2),
                     2.2};
  dig(bores, shaft[1], side, random);
  dig(bores, side, shaft[4], random);
  return bores;
}

// Waves from several metres down to one, which give scan matching something to hold on to.
class Ripples {
 public:
  explicit Ripples(Random& random) {
    for (size_t i = 0; i < waves_.size(); ++i) {
      const double wavelength = 4.5 * std::pow(0.8, i);
      waves_[i] << random_offset(random, Vector3::Ones()).normalized() * 2 * kPi / wavelength,
          random.uniform(0, 2 * kPi);
    }
  }

  double at(const Vector3& point) const {
    double sum = 0;
    for (const Eigen::Vector4d& wave : waves_) {
      sum += std::sin(static_cast<float>(wave.dot(point.homogeneous())));
    }
    return kRoughness * std::clamp(sum / 5, -1.0, 1.0);
  }

 private:
  std::array<Eigen::Vector4d, 7> waves_;
};

// Everything is laid out at the cave's size, and comes out `scale` times that.
Octree carved(const std::vector<Bore>& bores, const Ripples& ripples, double scale) {
  const Octree cave(kCaveResolution);
  Octree scaled(scale * kCaveResolution);
  Box box;
  for (const Bore& bore : bores) box.extend(grown(Box(bore.to.centre), bore.to.radius + 1));

  const double block_reach = kRoughness + 1.5 * kBrickSide * kCaveResolution;
  const BlockBox blocks(block_of(cave.voxel_at(box.min())), block_of(cave.voxel_at(box.max())));
  for_each_in(blocks, [&](const Block& block) {
    std::vector<Bore> near;
    std::ranges::copy_if(bores, std::back_inserter(near), [&](const Bore& bore) {
      return bore.depth_of(centre_of_block(block) * kCaveResolution) > -block_reach;
    });
    if (near.empty()) return;
    BrickValues values{};
    for (int i = 0; i < kBrickVoxels; ++i) {
      const Vector3 point = cave.centre_of(block * kBrickSide + offset_in_brick(i));
      double depth = -kRoughness;
      for (const Bore& bore : near) depth = std::max(depth, bore.depth_of(point));
      if (depth > kRoughness || (depth > -kRoughness && depth > ripples.at(point))) {
        values[i] = kSurelyFree;
      }
    }
    if (values != BrickValues{}) set_values(OctreeStorage::of(scaled).evidence.slot(block), values);
  });
  return scaled;
}

}  // namespace

Octree make_cave(uint64_t seed) {
  Random random(seed, Stream::cave);
  const std::vector<Bore> bores = lay_out(random);
  return carved(bores, Ripples(random), 1);
}

Octree make_sinkhole(uint64_t seed) {
  Random random(seed, Stream::cave);
  const std::vector<Bore> bores = lay_out_sinkhole(random);
  return carved(bores, Ripples(random), kSinkholeScale);
}

std::vector<Vector3> sinkhole_tour(uint64_t seed) {
  Random random(seed, Stream::cave);
  const std::vector<Bore> bores = lay_out_sinkhole(random);
  std::vector<Vector3> tour;
  const auto visit = [&](size_t bore) {
    tour.emplace_back(kSinkholeScale * bores[bore].to.centre);
  };
  visit(0);
  visit(1);
  for (size_t bore = kShaftBores; bore < bores.size(); ++bore) visit(bore);
  for (size_t bore = kShaftBores - 1; bore-- > 0;) visit(bore);
  return tour;
}

}  // namespace cenote
