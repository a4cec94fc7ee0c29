#include "cenote/filter/internal/localization/scan_localizer.hpp"

#include <utility>
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/localization/config.hpp"
#include "cenote/filter/internal/localization/place_search.hpp"
#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {
namespace {

double margin_of(const Overlap& overlap) { return overlap.agreement - overlap.conflict; }

// `places` are distinct, and best first.
std::string doubt_about(const std::vector<Candidate>& places) {
  // The less of the view that the map covers, the better that part has to fit.
  if (places.empty() ||
      places[0].overlap.conflict_ratio() >=
          kScanLocalizer.conflict_for_agreement *
              (places[0].overlap.agreement - kScanLocalizer.least_search_agreement))
    return "the scans fit nowhere in the map";
  if (!places[0].is_constrained) return kUnconstrained;
  if (places.size() > 1 &&
      margin_of(places[1].overlap) > margin_of(places[0].overlap) - kScanLocalizer.least_margin)
    return kAmbiguous;
  return {};
}

bool is_beyond_doubt(const std::vector<Candidate>& places) {
  return margin_of(places[0].overlap) > kScanLocalizer.overwhelming &&
         (places.size() == 1 || margin_of(places[1].overlap) < kScanLocalizer.weak_rival);
}

class ScanLocalizer : public Localizer {
 public:
  ScanLocalizer(Octree map, const LocalizerConfig& config)
      : map_(std::move(map)),
        config_(config),
        odometry_(config, map_.resolution()),
        search_(map_, config.motion) {}

  std::vector<Pose> hypotheses(size_t count) const override {
    std::vector<Pose> poses;
    for (const Candidate& place : std::span(places_).first(std::min(count, places_.size()))) {
      if (margin_of(place.overlap) >= margin_of(places_[0].overlap) / 2)
        poses.push_back(place.map_from_track * body());
    }
    return poses;
  }

 private:
  const Pose& body() const { return odometry_.latest().map_from_body; }
  double voxels_moved_from(const Pose& before) const {
    const Vector6 change = difference(body(), before);
    return change.head<3>().norm() / map_.resolution() +
           kScanLocalizer.lever_voxels * change.tail<3>().norm();
  }

  Finding locate(const Frame& frame) override {
    const Vector3 before = body().translation();
    const bool is_keyframe = odometry_.update(frame);
    if (!path().empty()) {
      unseen_voxels_ += (body().translation() - before).norm() / map_.resolution();
    } else if (config_.start) {
      map_from_track_ = guessed_pose(*config_.start, body()) * body().inverse();
    }
    size_t scans_doubted = 0;
    if (doubt_.empty()) {
      if (is_keyframe) follow_map();
      scans_doubted = check(is_keyframe);
    } else if (is_keyframe && ++keyframes_waited_ >= std::min(1 + searches_ / 3, size_t{8})) {
      search();
    }
    return {map_from_track_ * body(), body(), doubt_, scans_doubted};
  }

  void follow_map() {
    const double doubt = std::sqrt(1 + unseen_voxels_ / 20);
    const PosePrior prior{map_from_track_ * body(),
                          doubt * shift_and_turn(map_.resolution() / 2, radians(0.5))
                                      .cwiseProduct(mask_of(config_.motion))};
    const Alignment found = align_from_afar(
        map_, odometry_.latest().observation->for_matching(kScanLocalizer.points), prior);
    const Pose corrected = found.map_from_scan * body().inverse();
    const Overlap overlap = overlap_of_keyframes(map_, {&odometry_.latest(), 1}, corrected,
                                                 kScanLocalizer.beams_judged);
    if (overlap.agreement < std::max(kScanLocalizer.least_tracking_agreement, 2 * overlap.conflict))
      return;
    map_from_track_ = perturbed(corrected, Vector6::Zero());
    unseen_voxels_ = 0;
  }

  // Returns how many earlier scans a loss puts in doubt. A door that has been opened lets every
  // beam through a wall of the map, so that counts only if the scans have also broken with each
  // other.
  size_t check(bool is_keyframe) {
    const Keyframe& scan = odometry_.latest();
    has_broken_ = !odometry_.is_continuous() || (has_broken_ && suspicion_ > 0);
    if (has_broken_ || is_keyframe) {
      const Overlap overlap = has_broken_ ? overlap_of_keyframes(map_, {&scan, 1}, map_from_track_,
                                                                 kScanLocalizer.beams_checked)
                                          : overlap_of(map_,
                                                       strided(scan.observation->scan.read()->hits,
                                                               kScanLocalizer.beams_checked),
                                                       map_from_track_ * scan.map_from_sensor());
      suspicion_ = std::max(
          suspicion_ + (has_broken_ ? 1 : kScanLocalizer.share_if_unbroken) *
                           (overlap.conflict - overlap.agreement - kScanLocalizer.usual_conflict),
          0.0);
    }
    suspect_scans_ = suspicion_ > 0 ? suspect_scans_ + 1 : 0;
    if (suspicion_ > 1) {
      doubt_ = "the scans contradict the map";
      odometry_.forget();
    } else if (unseen_voxels_ > kScanLocalizer.farthest_unseen_voxels) {
      doubt_ = "the robot has left the map";
    } else {
      return 0;
    }
    suspicion_ = 0;
    searches_ = 0;
    return std::exchange(suspect_scans_, 0);
  }

  void search() {
    keyframes_waited_ = 0;
    ++searches_;
    if (config_.start && unseen_voxels_ < kScanLocalizer.farthest_unseen_voxels &&
        search_near(*config_.start))
      return;
    places_ = search_.find(odometry_, map_from_track_, search_.bounds(), kPi);
    doubt_ = doubt_about(places_);
    if (places_.empty()) return;
    const Pose& best = places_[0].map_from_track;
    if (!is_same_place(best * body(), map_from_track_ * body(), map_.resolution()))
      found_at_.reset();
    if (!doubt_.empty()) return;
    // The true place may be unmapped and have a twin that is not, so a second view has to agree.
    found_at_ = found_at_.value_or(body());
    map_from_track_ = best;
    if (is_beyond_doubt(places_) ||
        voxels_moved_from(*found_at_) > kScanLocalizer.confirming_voxels)
      return settle();
    doubt_ = "one place fits, but the robot has not moved far enough to confirm it";
  }

  // Returns whether the scans fit near the guess, well or not.
  bool search_near(const StartGuess& guess) {
    const double reach = 2 * guess.error + map_.resolution() * (5 + unseen_voxels_ / 20);
    Box region = grown(Box((map_from_track_ * body()).translation()), reach);
    if (const Box mapped = region.intersection(grown(search_.bounds(), 10 * map_.resolution()));
        !mapped.isEmpty())
      region = mapped;
    places_ = search_.find(odometry_, map_from_track_, region, guess.yaw ? radians(30) : kPi);
    doubt_ = doubt_about(places_);
    if (!doubt_.empty()) return doubt_ == kUnconstrained || doubt_ == kAmbiguous;
    map_from_track_ = places_[0].map_from_track;
    settle();
    return true;
  }

  void settle() {
    config_.start.reset();
    found_at_.reset();
    places_.resize(1);
    unseen_voxels_ = 0;
    follow_map();
  }

  Octree map_;
  LocalizerConfig config_;
  ScanOdometry odometry_;
  PlaceSearch search_;
  Pose map_from_track_ = Pose::Identity();
  std::string doubt_ = "no scan has any returns";
  std::vector<Candidate> places_;
  std::optional<Pose> found_at_;  // in the track frame, where the unconfirmed place first fitted
  size_t searches_ = 0;
  size_t keyframes_waited_ = 0;
  double unseen_voxels_ = 0;
  double suspicion_ = 0;
  size_t suspect_scans_ = 0;
  bool has_broken_ = false;  // since the suspicion arose
};

}  // namespace

std::unique_ptr<Localizer> make_scan_localizer(Octree map, const LocalizerConfig& config) {
  return std::make_unique<ScanLocalizer>(std::move(map), config);
}

}  // namespace cenote
