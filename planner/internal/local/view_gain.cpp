#include "cenote/planner/internal/local/view_gain.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/local/config.hpp"

namespace cenote {
namespace {

// A gap between two beams, or a pinhole in a wall, is unknown too but not worth a visit.
bool opens_into_unseen(const Octree& map, const Vector3& entry, const Vector3& direction) {
  const double voxel = map.resolution();
  return map.evidence(map.voxel_at(entry + 3 * voxel * direction)) == 0 &&
         map.is_clear(entry + voxel * direction, 2 * voxel, Unknown::passes);
}

double cost_of_a_trip(const ExplorerConfig& config) {
  return config.view.is_all_round() || config.view.is_sparse || config.vehicle.is_wheeled()
             ? 1
             : kViewGain.camera_trip_cost;
}

}  // namespace

double GainByHeading::yaw_of_heading(int heading) { return 2 * kPi * heading / kHeadings; }

bool GainByHeading::takes_in(double yaw, int heading) const {
  return std::abs(wrapped(yaw_of_heading(heading) - yaw)) <= width_ / 2;
}

double GainByHeading::half_focus() const { return std::min(width_, kPi / 2) / 2; }

GainByHeading::Sector GainByHeading::sum_within(double yaw, double half_width) const {
  const double step = yaw_of_heading(1);
  const auto first = static_cast<int>(std::ceil((yaw - half_width) / step));
  const auto last =
      std::min(static_cast<int>(std::floor((yaw + half_width) / step)), first + kHeadings - 1);
  Sector sum;
  for (int heading = first; heading <= last; ++heading) {
    const Sector& each = sectors_[(heading % kHeadings + kHeadings) % kHeadings];
    sum = {sum.beams + each.beams, sum.volume + each.volume,
           sum.weighted_entry + each.weighted_entry};
  }
  return sum;
}

View GainByHeading::facing(double yaw) const {
  const Sector all = sum_within(yaw, width_ / 2);
  const Sector ahead = sum_within(yaw, half_focus());
  const double beams = kHeadings * kElevations * width_ / (2 * kPi);
  return {position_, yaw, all.beams / beams, all.volume,
          position_ + ahead.weighted_entry / std::max(ahead.volume, 1e-12)};
}

View GainByHeading::best(const std::optional<Vector3>& towards) const {
  const Vector3 offset = towards.value_or(position_) - position_;
  const double bearing = std::atan2(offset.y(), offset.x());
  double best_yaw = bearing;
  double most = 0;
  for (int heading = 0; heading < kHeadings; ++heading) {
    const double yaw = yaw_of_heading(heading);
    if (towards && std::abs(wrapped(yaw - bearing)) > half_focus()) continue;
    // Of views that take in the same, the one that has it in the middle.
    const double volume =
        sum_within(yaw, half_focus()).volume + 0.1 * sum_within(yaw, half_focus() / 2).volume;
    if (volume > most) best_yaw = yaw;
    most = std::max(most, volume);
  }
  return facing(best_yaw);
}

ViewGain::ViewGain(const ExplorerConfig& config, double resolution)
    : bounds_(config.bounds),
      range_(std::min(0.95 * config.view.range, kViewGain.farthest_voxels * resolution)),
      least_share_(config.min_gain),
      least_volume_(cost_of_a_trip(config) * config.min_volume_voxels * std::pow(resolution, 3)) {
  set_view(SensorView::stated_by(config.view), 0);
}

void ViewGain::set_view(const SensorView& view, double height) {
  view_ = view;
  sensor_height_ = height;
  directions_.clear();
  for (int heading = 0; heading < GainByHeading::kHeadings; ++heading) {
    const double stagger = heading % 2 == 0 ? 0.25 : 0.75;
    for (int row = 0; row < GainByHeading::kElevations; ++row) {
      const double share = (row + stagger) / GainByHeading::kElevations;
      // A 2D laser's beams are spread over the sector instead.
      const double yaw = GainByHeading::yaw_of_heading(heading) +
                         (view.is_planar() ? (share - 0.5) * GainByHeading::yaw_of_heading(1) : 0);
      const double elevation = view.is_planar() ? 0 : std::lerp(view.low, view.high, share);
      const Vector3 direction(std::cos(yaw), std::sin(yaw), std::tan(elevation));
      directions_.emplace_back(direction.normalized().cast<float>());
    }
  }
  const double thickness =
      view.is_planar() ? kViewGain.planar_thickness : std::sin(view.high) - std::sin(view.low);
  beam_solid_angle_ = 2 * kPi * thickness / static_cast<double>(directions_.size());
}

template <typename Visit>
void ViewGain::sample(const UnseenBeam& beam, const Octree& map, Visit&& visit) const {
  const double stride = kViewGain.stride_voxels * map.resolution();
  const auto steps = static_cast<int>(std::ceil((beam.to - beam.from) / stride - 0.5));
  EvidenceTree::Finder tree(OctreeStorage::of(map).evidence);
  for (int step = 0; step < steps; ++step) {
    const double range = beam.from + (step + 0.5) * stride;
    const Vector3 point = beam.origin + range * beam.direction;
    if (bounds_ && !bounds_->contains(point)) break;
    if (const Voxel voxel = map.voxel_at(point); evidence_at(tree, voxel) == 0) visit(range, voxel);
  }
}

std::vector<ViewGain::UnseenBeam> ViewGain::unseen_beams_from(const Octree& map,
                                                              const Vector3& vehicle) const {
  const Vector3 position = vehicle + sensor_height_ * Vector3::UnitZ();
  const std::vector<RayEnd> ends = map.cast(position, directions_, range_, Unknown::blocks);
  std::vector<UnseenBeam> beams;
  Points directions;
  for (int i = 0; i < std::ssize(ends); ++i) {
    if (ends[i].cause != RayEnd::Cause::unknown) continue;
    const Vector3 direction = directions_[i].cast<double>();
    const Vector3 entry = position + ends[i].range * direction;
    if (bounds_ && !bounds_->contains(entry + map.resolution() * direction)) continue;
    if (!opens_into_unseen(map, entry, direction)) continue;
    beams.push_back({i / GainByHeading::kElevations, position, direction, ends[i].range, range_});
    directions.push_back(directions_[i]);
  }
  if (beams.empty()) return beams;
  const std::vector<RayEnd> walls = map.cast(position, directions, range_, Unknown::passes);
  for (size_t i = 0; i < beams.size(); ++i) beams[i].to = walls[i].range;
  return beams;
}

std::vector<std::vector<Block>> ViewGain::unseen_blocks_around(const Octree& map,
                                                               const Vector3& vehicle) const {
  std::vector<std::vector<Block>> blocks(GainByHeading::kHeadings);
  for (UnseenBeam& beam : unseen_beams_from(map, vehicle)) {
    beam.to = std::min(beam.to, beam.from + kViewGain.likely_depth_voxels * map.resolution());
    sample(beam, map,
           [&](double, const Voxel& voxel) { blocks[beam.heading].push_back(block_of(voxel)); });
  }
  return blocks;
}

GainByHeading ViewGain::gain_around(const Octree& map, const Vector3& vehicle) const {
  GainByHeading found(vehicle, view_.width);
  for (const UnseenBeam& beam : unseen_beams_from(map, vehicle)) {
    double volume = 0;
    sample(beam, map, [&](double range, const Voxel&) { volume += range * range; });
    volume *= kViewGain.stride_voxels * map.resolution() * beam_solid_angle_;
    GainByHeading::Sector& sector = found.sector(beam.heading);
    sector = {
        sector.beams + 1, sector.volume + volume,
        sector.weighted_entry + volume * (beam.from * beam.direction + beam.origin - vehicle)};
    found.meets_unseen = true;
  }
  if (!found.meets_unseen) return found;
  for (const auto& [place, yaw] : taken_) {
    if ((place.position - vehicle).norm() > kViewGain.same_place_voxels * map.resolution())
      continue;
    for (int heading = 0; heading < GainByHeading::kHeadings; ++heading) {
      if (!yaw || found.takes_in(*yaw, heading)) found.sector(heading) = {};
    }
  }
  return found;
}

bool ViewGain::is_worth_a_trip(const View& view, double leniency) const {
  return view.share >= leniency * least_share_ && view.volume > leniency * least_volume_;
}

void ViewGain::carry(const Placements& placements) {
  for (Taken& taken : taken_) placements.carry(taken.place);
}

}  // namespace cenote
