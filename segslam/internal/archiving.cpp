// How SLAM is stored in state.cenote.

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/particles/config.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/segslam/internal/slam_state.hpp"

namespace cenote {
namespace {

// Zero stands for none.
void transfer_direction(Archive& archive, std::optional<Vector3>& direction) {
  Vector3 stored = direction.value_or(Vector3::Zero());
  archive(stored);
  direction = stored.isZero(0) ? std::nullopt : std::optional(stored);
}

}  // namespace

void transfer(Archive& archive, Closure& closure) {
  archive(closure.scan, closure.earlier_scan, closure.earlier_from_body, closure.correction,
          closure.agreement, closure.conflict, closure.refusal);
}

void transfer(Archive& archive, LoopConstraint& loop) {
  archive(loop.segment, loop.body_then, loop.body_now, loop.information, loop.is_firm, loop.record);
}

void transfer(Archive& archive, Segment& segment) {
  archive(segment.start, segment.first_scan, segment.follows_loss, segment.path, segment.keyframes,
          segment.covariances, segment.loops, segment.versions, segment.weights);
  if (archive.version() >= 2)
    archive.maybe(segment.gravity, [&](GravityMeasurement& gravity) {
      archive(gravity.scan, gravity.up);
      if (archive.version() >= 5) archive(gravity.sigma);
    });
  if (archive.version() >= 6) {
    archive(segment.drifts);
  } else {
    for (const Matrix6& each : segment.covariances)
      segment.drifts.emplace_back(kDrift.unrecorded_share * square_root_of(each));
  }
  const auto has_gravity = [&](const Keyframe& each) {
    return each.observation->index == segment.gravity->scan;
  };
  archive.require(!segment.gravity || std::ranges::any_of(segment.keyframes, has_gravity),
                  "a plumb line");
  archive.require(segment.covariances.size() == segment.keyframes.size() &&
                      segment.drifts.size() == segment.keyframes.size() &&
                      segment.weights.size() == segment.versions.size(),
                  "a segment");
}

void transfer(Archive& archive, Link& link) {
  archive(link.segment, link.position, link.shift_variance, link.turn_variance, link.is_guess);
}

void transfer(Archive& archive, AnchoredPoint& anchored) {
  archive(anchored.position, anchored.scan, anchored.in_track);
}

void transfer(Archive& archive, Placements& placements) {
  archive.each(placements.stretches, [&](Placements::Stretch& stretch) {
    archive(stretch.first_scan, stretch.world_from_track);
  });
  archive(placements.newest_scan, placements.revision);
  archive.require(!placements.stretches.empty(), "the placements");
}

void SegmentedMap::archive(Archive& archive) {
  archive(graph_.world_from_node);
  const size_t nodes = graph_.world_from_node.size();
  archive.each(graph_.constraints, [&](Constraint& constraint) {
    archive(constraint.from, constraint.to, constraint.from_from_to, constraint.information);
    archive.choice(constraint.trust, Constraint::Trust::rejected);
    archive.require(
        constraint.from < nodes && constraint.to < nodes && constraint.from != constraint.to,
        "a constraint");
  });
  archive.each(entries_, [&](Entry& entry) {
    archive(entry.segment, entry.node, entry.links, entry.age, entry.follows_last, entry.is_locked);
    const size_t keyframes = entry.segment.keyframes.size();
    archive.require(keyframes > 0 && entry.node < nodes && keyframes < nodes - entry.node,
                    "a segment's nodes");
  });
  for (const Entry& entry : entries_) {
    for (const Link& link : entry.links) archive.require(link.segment < entries_.size(), "a link");
  }
  archive.each(bindings_, [&](NodeBinding& binding) {
    archive(binding.scan, binding.segment, binding.node, binding.node_from_track,
            binding.follows_loss);
    archive.require(binding.segment < entries_.size() && binding.node < nodes, "a fix");
  });
  archive(path_, closed_count_, loop_count_, last_was_kept_, was_ever_lost_, unsolved_segments_,
          unsolved_error_);
  if (archive.version() >= 2) transfer_direction(archive, world_up_);
  if (archive.version() >= 5) archive(level_node_, is_kept_upright_);
  archive.require(level_node_ == 0 || level_node_ < nodes, "the level frame");
  if (archive.version() < 8) return;
  archive(graph_.variables, graph_.noises, earth_node_, earth_offset_, fix_noises_.ground,
          fix_noises_.height, aerial_matches_);
  archive.require(
      earth_node_ == 0 || (earth_node_ < nodes &&
                           std::max(fix_noises_.ground, fix_noises_.height) < graph_.noises.size()),
      "the earth's frame");
  radios_.archive(archive, graph_);
}

// The maps are drawn again when asked for.
void SegmentMaps::archive(Archive& archive) {
  archive.each(recent_, [&](Kept& kept) { archive(kept.segment, kept.borrows_from_next); });
}

void LoopCloser::archive(Archive& archive) {
  archive(maps_, searches_, keyframes_since_search_, looks_everywhere_);
  if (archive.version() >= 4) archive(consensus_);
}

void ClosureConsensus::archive(Archive& archive) {
  archive.each(matches_, [&](Match& match) {
    archive(match.first_scan, match.last_scan, match.position, match.correction);
  });
}

void Recovery::archive(Archive& archive) { archive(usual_fit_, usual_stride_, pull_); }

void Segmenter::archive(Archive& archive) {
  archive(drift_voxels_);
  if (size_t keyframes = 0; archive.version() < 6) archive(keyframes);
  archive(best_score_);
}

void RivalClosures::archive(Archive& archive) {
  archive.each(rivals_, [&](Rival& each) {
    archive(each.match, each.latest, each.is_adopted, each.conflict, each.unconfirmed_views);
  });
  archive(first_segment_, first_scan_, views_);
}

void ReEntryTrial::archive(Archive& archive) {
  archive.each(hypotheses_,
               [&](Hypothesis& each) { archive(each.match, each.loops, each.evidence); });
  archive(keyframes_);
}

void Tracker::archive(Archive& archive) {
  looking_.wait();
  archive(model_, filter_, recovery_, segmenter_, back_end_.map, closer_, open_, trial_, recent_,
          track_from_body_, last_motion_, back_end_.closures, losses_);
  if (archive.version() >= 2) archive(dead_reckoning_, fixes_);
  if (archive.version() >= 6) archive(rivals_, sparse_odometry_, unsearched_views_);
  const auto is_of_earlier_segment = [&](const RivalClosures::Rival& rival) {
    return rival.latest.segment < rivals_.first_segment();
  };
  archive.require(rivals_.first_segment() <= map().entries().size() &&
                      std::ranges::all_of(rivals_.rivals(), is_of_earlier_segment),
                  "the rival closures");
  if (archive.version() >= 10) archive_background_work(archive);
}

// A search has changed the closer, so its findings are stored. A solve is simply done again.
void Tracker::archive_background_work(Archive& archive) {
  LoopCloser::Findings found = looking_.result().value_or(LoopCloser::Findings());
  bool was_solving = is_solving();
  archive(found.loops, found.re_entries, found.refused, was_solving, views_until_solution_,
          is_cut_due_);
  const auto is_known = [&](const LoopConstraint& loop) {
    return loop.segment < map().entries().size();
  };
  archive.require(
      std::ranges::all_of(found.loops, is_known) && std::ranges::all_of(found.re_entries, is_known),
      "the latest closures");
  looking_.start(false, [found] { return found; });
  if (was_solving && archive.is_loading()) start_solving();
}

void MapMotion::archive(Archive& archive) {
  archive.each(moves_, [&](Move& move) {
    archive(move.place, move.new_from_old);
    if (archive.version() >= 7) archive(move.so_far);
  });
  if (archive.is_loading()) index_places();
}

void GapFiller::archive(Archive& archive) { archive(old_map_, blocks_, motion_); }

void LiveMap::archive(Archive& archive) {
  const auto keyframe = [&](Keyframe& each) { archive(each); };
  const auto traced = [&](TracedMap& each) {
    archive(each.map, each.placements);
    archive.each(each.untraced, keyframe);
    if (archive.version() >= 7) archive.each(each.far, keyframe);
  };
  traced(shown_);
  archive.maybe(next_, traced);
  archive.each(latest_, keyframe);
  archive(filler_, is_watched_, keeps_surfaces_, closed_count_);
  if (archive.version() >= 9) archive(changes_);
}

void MapSampler::archive(Archive& archive) {
  if (size_t segments_seen = 0; archive.version() < 6) archive(segments_seen);
  archive(traced_);
}

void SlamArchive::archive(Archive& archive, Slam& slam) {
  Slam::State& state = *slam.state_;
  archive(state.world_from_body, state.tracker, state.live, state.sampler, state.plain_map);
  state.front_end.archive_odometry(archive);
  archive(state.as_reported);
  archive.each(state.waiting, [&](PreparedFrame& prepared) {
    archive(prepared.observation, prepared.motion.odometry_step);
    if (archive.version() >= 2) {
      archive(prepared.motion.imu.turn);
      transfer_direction(archive, prepared.motion.imu.up);
    }
  });
  if (archive.version() >= 2) {
    state.front_end.archive_filters(archive);
    archive.each(state.plain_growth, [&](MapGrowth& each) {
      archive(each.scan, each.map.occupied_voxels, each.map.free_voxels, each.map.entropy_bits);
    });
  }
  if (archive.version() >= 3)
    state.tracker.reading_log().archive(archive, state.as_reported.size());
  if (archive.version() >= 8) archive(state.visual_odometry);
  if (archive.version() >= 9) archive(state.moving_objects);
  if (state.scanless) {
    archive(*state.scanless);
    archive.require(state.scanless->frame_count() == state.as_reported.size(),
                    "the count of frames");
    return;
  }
  const size_t tracked =
      state.tracker.map().scan_count() + state.tracker.filter().mean_path().size();
  archive.require(state.only_maps() || tracked + state.waiting.size() == state.as_reported.size(),
                  "the count of scans");
}

}  // namespace cenote
