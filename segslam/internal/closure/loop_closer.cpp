#include "cenote/segslam/internal/closure/loop_closer.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/segslam/internal/closure/closure_pipeline.hpp"
#include "cenote/segslam/internal/closure/config.hpp"
#include "cenote/segslam/internal/closure/particle_check.hpp"

namespace cenote {
namespace {

const Keyframe& nearest_keyframe(const Segment& segment, const Vector3& position) {
  return *std::ranges::min_element(segment.keyframes, {}, [&](const Keyframe& keyframe) {
    return (keyframe.map_from_body.translation() - position).squaredNorm();
  });
}

// Two places this far apart still share much of their view.
double view_radius(const Observation& observation) {
  std::vector<double> ranges;
  for (const Point& hit : strided(observation.scan.read()->hits, 200)) ranges.push_back(hit.norm());
  return percentile(ranges, 0.75);
}

// In the newest keyframe's body frame. Sparse scans take their neighbours along.
MatchPoints newest_view(std::span<const Keyframe> recent, size_t most_points) {
  const Keyframe& newest = recent.back();
  if (!newest.observation->is_sparse()) return newest.observation->for_matching(most_points);
  MatchPoints view;
  for (const Keyframe& each : last_views(recent, kLoopCloser.sparse_views_followed)) {
    const Pose body_from_sensor = newest.map_from_body.inverse() * each.map_from_sensor();
    const auto scan = each.observation->scan.read();
    for (const Point& hit : scan->hits)
      view.points.emplace_back((body_from_sensor * hit.cast<double>()).cast<float>());
  }
  return view.at_most(most_points);
}

// Floors and ceilings agree wherever the robot is, so only the beams that are about level count.
Points walls_in(std::span<const Keyframe> keyframes) {
  constexpr size_t kPoints = 1000;
  constexpr double kSteepest = 0.15;  // the sine of a beam's elevation
  MatchPoints view = newest_view(keyframes, kPoints);
  std::erase_if(view.points, [&](const Point& point) {
    if (!view.viewpoint) return false;
    const Vector3 beam =
        keyframes.back().map_from_body.linear() * (point.cast<double>() - *view.viewpoint);
    return std::abs(beam.z()) > kSteepest * beam.norm();
  });
  return view.points;
}

// Sliding along a corridor always finds more overlap, at the cost of a little conflict where it
// ends. So the farther a match is from what is believed, the cleaner it must be.
bool is_too_far_fetched(const Closure& match, const ChainEntry& chained) {
  const double sigmas = match.correction / chained.shift_sigma;
  const double most_conflict = 0.1 * std::clamp(1.6 - 0.6 * sigmas, 0.2, 1.0);
  return !chained.is_guess &&
         Overlap{match.agreement, match.conflict}.conflict_ratio() > most_conflict;
}

// A camera sees one or two plain walls at a time, and those fit perfectly in many places.
bool is_too_far_for_a_camera(const Closure& match, const ChainEntry& chained,
                             const Observation& observation) {
  return !chained.is_guess && match.correction > kLoopCloser.camera_sigmas * chained.shift_sigma &&
         is_narrow(observation.for_matching(100));
}

}  // namespace

LoopCloser::LoopCloser(const SlamConfig& config, const SegmentedMap& map)
    : config_(config),
      map_(map),
      maps_(config.resolution),
      consensus_(kLoopCloser.matchable_voxels * config.resolution) {}

SearchWindow LoopCloser::window_for(const ChainEntry& chained) const {
  const double horizontal = std::min(kLoopCloser.sigmas_searched * chained.shift_sigma,
                                     kLoopCloser.widest_voxels * config_.resolution);
  // Height drifts with tilt, unless gravity holds that.
  const double vertical = config_.motion == Motion::free ? horizontal / 2 : horizontal / 4;
  return {horizontal, std::min(vertical, 30 * config_.resolution),
          std::min(kLoopCloser.sigmas_searched * chained.turn_sigma, kPi)};
}

std::vector<LoopCloser::Candidate> LoopCloser::candidates_for(const Segment& open,
                                                              const Keyframe& newest) const {
  const Vector3 position = newest.map_from_body.translation();
  const double radius = view_radius(*newest.observation);
  const std::vector<ChainEntry> chain = chain_from(map_, open, position);
  std::vector<Candidate> candidates;
  for (size_t i = 0; i < chain.size(); ++i) {
    const SegmentedMap::Entry& entry = map_.entries()[chain[i].segment];
    const bool is_recent = entry.age + kLoopCloser.segments_in_tracking_map >= map_.closed_count();
    if (chain[i].is_guess ? looks_everywhere_ : is_recent) continue;
    const Vector3 there = chain[i].then_from_now * position;
    const double distance =
        (nearest_keyframe(entry.segment, there).map_from_body.translation() - there).norm();
    if (distance < radius + window_for(chain[i]).horizontal)
      candidates.push_back({chain[i], distance});
  }
  std::ranges::stable_sort(candidates, {}, &Candidate::distance);
  return candidates;
}

LoopCloser::Findings LoopCloser::look_around(const Segment& open, std::span<const Keyframe> recent,
                                             bool may_search) {
  std::vector<Candidate> sure;
  std::vector<Candidate> unsure;
  for (const Candidate& candidate : candidates_for(open, recent.back())) {
    const bool is_sure = window_for(candidate.chained).horizontal <=
                         kLoopCloser.matchable_voxels * config_.resolution;
    (is_sure ? sure : unsure).push_back(candidate);
  }

  // The nearest segment gives the best match. Of those about as near, the oldest keeps errors from
  // being handed on from visit to visit.
  Findings findings;
  if (!sure.empty()) {
    const double about_as_near =
        sure.front().distance + kLoopCloser.about_as_near_voxels * config_.resolution;
    std::erase_if(sure, [&](const Candidate& each) { return each.distance > about_as_near; });
    std::ranges::sort(sure.begin() + 1, sure.end(), {},
                      [](const Candidate& each) { return each.chained.segment; });
    sure.resize(std::min<size_t>(sure.size(), kLoopCloser.loops_for_a_keyframe));
  }
  for (const Candidate& candidate : sure) {
    LoopConstraint loop =
        follow(candidate.chained.segment, candidate.chained.then_from_now, recent);
    if (loop.record.refusal.empty()) findings.loops.push_back(std::move(loop));
  }

  const bool is_due =
      ++keyframes_since_search_ >= kLoopCloser.keyframes_between_searches && may_search;
  if (is_due && looks_everywhere_ && views_in(recent) >= kLoopCloser.local_views)
    search_other_islands(open, recent, findings);
  if (is_due && !unsure.empty() && findings.re_entries.empty()) {
    keyframes_since_search_ = 0;
    // After a loss, distance means little, and every candidate gets its turn.
    const bool is_lost = unsure.front().chained.is_guess;
    const size_t turn = searches_++;
    const size_t choices =
        is_lost ? unsure.size() : std::min(unsure.size(), kLoopCloser.searched_in_turn);
    search(unsure[turn % 2 == 0 && !is_lost ? 0 : turn % choices].chained, recent, findings);
  }
  return findings;
}

LoopConstraint LoopCloser::follow(size_t segment, const Pose& then_from_now,
                                  std::span<const Keyframe> recent) {
  const Keyframe& newest = recent.back();
  const Octree earlier = maps_.of(map_, segment);
  const MatchPoints scan = newest_view(recent, config_.filter.lead_points / 2);
  const Vector6 sigma =
      shift_and_turn(kLoopCloser.matchable_voxels * config_.resolution, radians(3));
  const PosePrior prior{then_from_now * newest.map_from_body,
                        sigma.cwiseProduct(mask_of(*config_.motion))};

  MapMatch match{align_from_afar(earlier, scan, prior), {}, {}};
  match.overlap = overlap_of(earlier, strided(scan.points, 300), match.alignment.map_from_scan);
  match.refusal = refusal_of(match.overlap);
  const Vector6 correction = difference(match.alignment.map_from_scan, prior.pose);
  if (correction.head<3>().norm() > sigma[0] || correction.tail<3>().norm() > sigma[5]) {
    match.refusal = "the match strayed from where it was expected";
  }
  return loop_constraint_of(segment, newest, prior.pose, match);
}

std::optional<LoopConstraint> LoopCloser::follow_on(const LoopConstraint& last, size_t end,
                                                    std::span<const Keyframe> recent) {
  const Pose world_from_now = map_.world_from_track(last.segment) * last.then_from_now();
  const Vector3 position = world_from_now * recent.back().map_from_body.translation();
  std::optional<size_t> nearest;
  double least = view_radius(*recent.back().observation);
  for (size_t segment = 0; segment < end; ++segment) {
    const Vector3 there = map_.world_from_track(segment).inverse() * position;
    const Keyframe& keyframe = nearest_keyframe(map_.entries()[segment].segment, there);
    const double distance = (keyframe.map_from_body.translation() - there).norm();
    if (distance >= least) continue;
    least = distance;
    nearest = segment;
  }
  if (!nearest) return std::nullopt;
  return follow(*nearest, map_.world_from_track(*nearest).inverse() * world_from_now, recent);
}

// Each side's walls are put to the other's map, since a wall that is missing tells as much as one
// too many.
Overlap LoopCloser::overlap_of_walls(const LoopConstraint& loop, std::span<const Keyframe> recent) {
  const std::span earlier(map_.entries()[loop.segment].segment.keyframes);
  const std::span until_then =
      earlier.first(map_.entries()[loop.segment].segment.keyframe_at(loop.record.earlier_scan) + 1);
  const Octree now =
      map_of(last_views(recent, kLoopCloser.sparse_views_followed), config_.resolution);
  const Overlap there = overlap_of(maps_.of(map_, loop.segment), walls_in(recent), loop.body_then);
  const Overlap here = overlap_of(now, walls_in(until_then),
                                  loop.then_from_now().inverse() * until_then.back().map_from_body);
  return {(there.agreement + here.agreement) / 2, (there.conflict + here.conflict) / 2};
}

// A log most often starts where an earlier one started or ended, so the turns begin at both ends.
void LoopCloser::search_other_islands(const Segment& open, std::span<const Keyframe> recent,
                                      Findings& findings) {
  const Pose& body = recent.back().map_from_body;
  std::vector<ChainEntry> others = chain_from(map_, open, body.translation());
  std::erase_if(others, [](const ChainEntry& each) { return !each.is_guess; });
  if (others.empty()) return;
  std::ranges::sort(others, {}, &ChainEntry::segment);
  keyframes_since_search_ = 0;
  for (size_t i = 0;
       i < std::min(kLoopCloser.searches_for_a_turn, others.size()) && findings.re_entries.empty();
       ++i) {
    const size_t turn = searches_++ % others.size();
    ChainEntry chained = others[turn % 2 == 0 ? turn / 2 : others.size() - 1 - turn / 2];
    Box visited;
    for (const Keyframe& keyframe : map_.entries()[chained.segment].segment.keyframes)
      visited.extend(keyframe.map_from_body.translation());
    chained.then_from_now = Eigen::Translation3d(visited.center() - body.translation());
    chained.shift_sigma =
        (visited.sizes().maxCoeff() / 2 + view_radius(*recent.back().observation)) /
        kLoopCloser.sigmas_searched;
    chained.turn_sigma = kPi / kLoopCloser.sigmas_searched;
    search(chained, recent, findings);
  }
}

void LoopCloser::search(const ChainEntry& chained, std::span<const Keyframe> recent,
                        Findings& findings) {
  const Keyframe& newest = recent.back();
  const std::span local = last_views(recent, kLoopCloser.local_views);
  const Pose track_from_local(Eigen::Translation3d(newest.map_from_body.translation()));
  ClosureCandidate candidate{maps_.of(map_, chained.segment),
                             map_of(local, config_.resolution, track_from_local.inverse()),
                             chained.then_from_now * track_from_local, window_for(chained)};
  if (recognition_)
    candidate.recognise = [&] { return recognised_in(chained.segment, candidate.source); };

  const auto verify = [&](MapMatch match, size_t places) {
    Pose& found = match.alignment.map_from_scan;
    found = found * track_from_local.inverse() * newest.map_from_body;
    LoopConstraint loop = loop_constraint_of(chained.segment, newest,
                                             chained.then_from_now * newest.map_from_body, match);
    loop.record.refusal = refusal_for(loop, places, chained, candidate.target, local);
    return loop;
  };
  const auto accept = [&](const LoopConstraint& loop, size_t places) {
    if (!loop.record.refusal.empty()) return findings.refused.push_back(loop.record);
    const bool only_refines =
        places == 1 && loop.record.correction < kLoopCloser.matchable_voxels * config_.resolution &&
        angle_of(loop.then_from_now().inverse() * chained.then_from_now) < radians(3);
    (only_refines ? findings.loops : findings.re_entries).push_back(loop);
  };
  try_closure(candidate, *config_.motion, verify, accept);
}

// Returns an empty string for a match that passes. `places` is how many fit about as well.
std::string LoopCloser::refusal_for(const LoopConstraint& loop, size_t places,
                                    const ChainEntry& chained, const Octree& earlier,
                                    std::span<const Keyframe> local) {
  const Closure& record = loop.record;
  if (!record.refusal.empty() &&
      (record.refusal != kAmbiguous || places > kLoopCloser.most_re_entries))
    return record.refusal;
  if (is_too_far_fetched(record, chained)) return "too rough a match for so large a correction";
  if (record.correction > kLoopCloser.matchable_voxels * config_.resolution &&
      is_too_far_for_a_camera(record, chained, *local.back().observation) &&
      !consensus_.add({local.front().observation->index, record.scan, loop.body_now.translation(),
                       chained.then_from_now.inverse() * loop.then_from_now()}))
    return "too narrow a view for so large a correction";
  if (config_.throwaway_test &&
      !cloud_settles_on(earlier, loop.then_from_now(), local, *config_.motion,
                        {config_.seed, Stream::throwaway, searches_}))
    return "a particle cloud did not settle on it";
  return {};
}

MapMatch LoopCloser::recognised_in(size_t segment, const Octree& local) const {
  const std::vector<Keyframe>& keyframes = map_.entries()[segment].segment.keyframes;
  const Pose track_from_middle(
      Eigen::Translation3d(keyframes[keyframes.size() / 2].map_from_body.translation()));
  MapMatch match =
      recognition_(map_of(keyframes, config_.resolution, track_from_middle.inverse()), local);
  match.alignment.map_from_scan = track_from_middle * match.alignment.map_from_scan;
  return match;
}

LoopConstraint LoopCloser::loop_constraint_of(size_t segment, const Keyframe& keyframe,
                                              const Pose& expected, const MapMatch& match) const {
  const Pose& found = match.alignment.map_from_scan;
  const Keyframe& nearest = nearest_keyframe(map_.entries()[segment].segment, found.translation());
  return {segment,
          found,
          keyframe.map_from_body,
          match.alignment.information,
          match.alignment.is_trusted() && match.alignment.unconstrained.empty(),
          {keyframe.observation->index, nearest.observation->index,
           nearest.map_from_body.inverse() * found,
           (found.translation() - expected.translation()).norm(), match.overlap.agreement,
           match.overlap.conflict, match.refusal}};
}

}  // namespace cenote
