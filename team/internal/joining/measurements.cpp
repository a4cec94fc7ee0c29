#include "cenote/team/internal/joining/measurements.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"

namespace cenote::team {
namespace {

Mode mode_of(const Pose& pose, double shift_variance, double turn_variance, Motion motion) {
  const Vector6 precision = shift_and_turn(1 / shift_variance, 1 / turn_variance);
  return {1, pose, precision.cwiseProduct(mask_of(motion)).asDiagonal()};
}

// The sigma holds for the walls around the submap too.
Mode prior_of(const Correction& prior, const Basis& basis) {
  constexpr double kLeverVoxels = 100;
  return mode_of(prior.pose, square(prior.sigma),
                 square(prior.sigma / (kLeverVoxels * basis.resolution)), basis.motion);
}

// Where scans hold the robot poorly, the usual drift would make every range look false.
void loosen(Mode& mode, const ReadingBatch& stretch, Motion motion) {
  const Matrix6 mask = mask_of(motion).asDiagonal();
  const Matrix6 drift = mask * stretch.drift.asDiagonal();
  const Matrix6 unestimated = Matrix6::Identity() - mask;
  mode.information = inverse_of(inverse_of(mode.information + unestimated) + drift) - unestimated;
}

}  // namespace

Mode odometry_of(const SubmapSummary& summary, const Basis& basis) {
  const double hundreds = 0.05 + summary.travel / (100 * basis.resolution);
  return mode_of(summary.pose, hundreds * square(0.25 * basis.resolution),
                 hundreds * square(radians(0.15)), basis.motion);
}

Mode own_closure(const Pose& from_from_to, const Basis& basis) {
  return mode_of(from_from_to, square(0.25 * basis.resolution), square(radians(0.15)),
                 basis.motion);
}

std::vector<Measurement> own_measurements(const SubmapDatabase& database, const Basis& basis) {
  std::vector<Measurement> all;
  std::map<SubmapPair, const ReadingBatch*> stretches;
  for (const auto& [key, each] : database.reading_batches)
    stretches[{each->from, each->to}] = each.get();
  for (const auto& [id, summary] : database.summaries) {
    const auto link = database.condensed.find(id);
    if (link != database.condensed.end()) {
      all.push_back({link->second.from, id, {link->second.mode}});
    } else if (summary.previous) {
      all.push_back({*summary.previous, id, {odometry_of(summary, basis)}});
    }
  }
  for (Measurement& each : all) {
    const auto stretch = stretches.find({each.from, each.to});
    if (stretch != stretches.end()) loosen(each.modes[0], *stretch->second, basis.motion);
  }
  for (const auto& [pair, link] : database.closures) {
    if (!database.is_removed(link.from) && !database.is_removed(link.to))
      all.push_back({link.from, link.to, {link.mode}, true});
  }
  std::map<SubmapId, const Correction*> latest;
  for (const Correction& each : database.corrections) {
    if (each.kind == Correction::Kind::prior) latest[each.submap] = &each;
  }
  for (const auto& [id, prior] : latest) all.push_back({kWorld, id, {prior_of(*prior, basis)}});
  return all;
}

std::vector<Measurement> matched_measurements(const SubmapDatabase& database) {
  std::vector<Measurement> all;
  for (const auto& [pair, matches] : database.matches) {
    if (database.is_removed(pair.first) || database.is_removed(pair.second)) continue;
    for (const Match& match : matches) {
      if (!match.modes.empty()) all.push_back({match.from, match.to, match.modes, true});
    }
  }
  return all;
}

}  // namespace cenote::team
