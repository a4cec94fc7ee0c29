#include "cenote/segslam/internal/backend/chain_drift.hpp"

#include <unordered_map>

#include "cenote/filter/internal/particles/matching_model.hpp"

namespace cenote {
namespace {

// Points along a segment are counted from its start, which is 0, so keyframe i is point i + 1.
struct Junction {
  size_t own = 0;
  size_t of_parent = 0;
};

size_t point_nearest(const Segment& segment, const Vector3& in_track) {
  if (segment.keyframes.empty()) return 0;
  const auto distance_of = [&](const Keyframe& each) {
    return (each.map_from_body.translation() - in_track).squaredNorm();
  };
  return 1 +
         (std::ranges::min_element(segment.keyframes, {}, distance_of) - segment.keyframes.begin());
}

Junction junction_of(const SegmentedMap& map, const Segment& open, const ChainEntry& item) {
  const auto& entries = map.entries();
  const size_t parent = item.parent.value_or(entries.size());
  const Segment& own = entries[item.segment].segment;
  const Segment& other = item.parent ? entries[parent].segment : open;
  const auto follows = [](const Segment& later, const Segment& earlier) {
    return later.first_scan == earlier.first_scan + earlier.path.size();
  };
  if (follows(other, own)) return {own.keyframes.size(), 0};
  if (follows(own, other)) return {0, other.keyframes.size()};
  const Pose world_from_other =
      item.parent ? map.world_from_track(parent) : map.world_from_open_track();
  return {point_nearest(own, map.world_from_track(item.segment).inverse() * item.junction),
          point_nearest(other, world_from_other.inverse() * item.junction)};
}

// For each point, how the sample moves it if the start is held.
std::vector<Pose> moves_along(const Segment& segment, uint64_t seed, size_t sample) {
  std::vector<Pose> moves{Pose::Identity()};
  for (size_t i = 0; i < segment.keyframes.size(); ++i) {
    const Keyframe& keyframe = segment.keyframes[i];
    const Vector6 error =
        segment.drifts[i] *
        standard_normal({seed, Stream::drift, keyframe.observation->index, sample});
    moves.push_back(moves.back() * perturbed(keyframe.map_from_body, error) *
                    keyframe.map_from_body.inverse());
  }
  return moves;
}

// The drift between two points of a segment, as it moves a pose at `position` in its track frame.
Matrix6 drift_between(const Segment& segment, size_t one, size_t other, const Vector3& position) {
  Matrix6 sum = Matrix6::Zero();
  for (size_t i = std::min(one, other); i < std::max(one, other); ++i) {
    Matrix6 root = segment.drifts[i];
    root.topRows<3>() -= cross_matrix(position - segment.keyframes[i].map_from_body.translation()) *
                         root.bottomRows<3>();
    sum.noalias() += root * root.transpose();
  }
  return sum;
}

}  // namespace

SampledDrift drift_in_sample(const SegmentedMap& map, const Segment& open,
                             std::span<const ChainEntry> chain, uint64_t seed, size_t sample) {
  SampledDrift drift{moves_along(open, seed, sample), {}};
  const Pose undo_newest = drift.open.back().inverse();
  for (Pose& move : drift.open) move = undo_newest * move;
  std::unordered_map<size_t, size_t> item_of_segment;
  for (const ChainEntry& item : chain) {
    const Junction junction = junction_of(map, open, item);
    const Pose inherited = (item.parent ? drift.closed[item_of_segment.at(*item.parent)]
                                        : drift.open)[junction.of_parent];
    std::vector<Pose> moves = moves_along(map.entries()[item.segment].segment, seed, sample);
    const Pose carried = inherited * item.then_from_now.inverse() * moves[junction.own].inverse();
    for (Pose& move : moves) move = carried * move * item.then_from_now;
    item_of_segment[item.segment] = drift.closed.size();
    drift.closed.push_back(std::move(moves));
  }
  drift.open.erase(drift.open.begin());
  for (std::vector<Pose>& moves : drift.closed) moves.erase(moves.begin());
  return drift;
}

Matrix6 drift_along(const SegmentedMap& map, const Segment& open, std::span<const ChainEntry> chain,
                    const Vector3& track_position) {
  const auto junction_at = [&](size_t link) {
    return link < chain.size() ? junction_of(map, open, chain[link]) : Junction();
  };
  Junction entered = junction_at(0);
  Matrix6 sum = drift_between(open, entered.of_parent, open.keyframes.size(), track_position);
  for (size_t link = 0; link < chain.size(); ++link) {
    const size_t left = std::exchange(entered, junction_at(link + 1)).own;
    const Pose& then_from_now = chain[link].then_from_now;
    sum += along_body_axes(drift_between(map.entries()[chain[link].segment].segment,
                                         entered.of_parent, left, then_from_now * track_position),
                           then_from_now);
  }
  return sum;
}

}  // namespace cenote
