#include "cenote/filter/internal/localization/sonar_localizer.hpp"

#include <deque>

#include <utility>
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/localization/config.hpp"
#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/particles/monte_carlo_filter.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"
#include "cenote/filter/internal/sensors/sonar_model.hpp"

namespace cenote {
namespace {

class SonarLocalizer : public Localizer {
 public:
  SonarLocalizer(Octree map, const LocalizerConfig& config)
      : map_(std::move(map)),
        config_(config),
        dead_reckoning_(config.filter, config.motion, map_.resolution()),
        filter_(config.filter, config.motion, map_.resolution()) {}

  std::vector<Pose> hypotheses(size_t count) const override { return filter_.drawn(count); }

 private:
  struct WeighedScan {
    Scan scan;
    Pose track_from_sensor;
    size_t index;
  };

  Random random_for(uint64_t purpose) const {
    return {config_.seed, Stream::localization, path().size(), purpose};
  }

  Finding locate(const Frame& frame) override {
    predict(frame);
    size_t scans_doubted = 0;
    const Pose track_from_sensor = track_from_body_ * frame.body_from_sensor;
    if (Scan echoes = echoes_of(frame); !echoes.hits.empty() && shows_more(track_from_sensor)) {
      weigh(echoes, frame);
      recent_.push_back({std::move(echoes), track_from_sensor, path().size()});
      if (recent_.size() > kSonarLocalizer.scans_to_judge_by) recent_.pop_front();
      scans_doubted = judge();
    }
    return {filter_.sample_mean(), track_from_body_, doubt_, scans_doubted};
  }

  void predict(const Frame& frame) {
    const MeasuredMotion measured = front_end_.motion_of(frame);
    if (path().empty()) {
      track_from_body_ = start_pose_of(frame, Motion::free);
      if (config_.start)
        guessed_from_track_ =
            guessed_pose(*config_.start, track_from_body_) * track_from_body_.inverse();
      return scatter();
    }
    const Step step = dead_reckoning_.step(track_from_body_, measured);
    dead_reckoning_.learn(track_from_body_, step, track_from_body_ * step.motion);
    track_from_body_ = perturbed(track_from_body_ * step.motion, Vector6::Zero());
    filter_.move(step, random_for(0));
  }

  // Around the guess the first time, and after that over all the free space at this depth.
  void scatter() {
    const std::optional<StartGuess> guess = std::exchange(config_.start, std::nullopt);
    const Pose centre = guessed_from_track_ * track_from_body_;
    const Box bounds = map_.bounds();
    const auto draw = [&](Random& random) {
      Vector6 change = Vector6::Zero();
      change[5] = guess && guess->yaw ? radians(5) * random.normal() : random.uniform(-kPi, kPi);
      for (int tries = 0; tries < kSonarLocalizer.most_tries; ++tries) {
        for (int axis = 0; axis < 2; ++axis)
          change[axis] =
              guess ? guess->error * random.normal()
                    : random.uniform(bounds.min()[axis], bounds.max()[axis]) - centre(axis, 3);
        const Evidence there =
            map_.evidence(map_.voxel_at(centre.translation() + change.head<3>()));
        if (there < 0 || (guess && there == 0)) break;
      }
      return perturbed(centre, change);
    };
    const int most = config_.filter.most_particles;
    filter_.scatter(
        guess && guess->yaw ? std::min(most, kSonarLocalizer.enough_with_a_heading) : most, draw,
        random_for(1));
    recent_.clear();
  }

  // A different few of a wide fan each time.
  Scan echoes_of(const Frame& frame) const {
    Points hits = frame.scan.hits;
    std::erase_if(hits, [&](const Point& hit) {
      return !is_measurement(hit) || hit.norm() > config_.max_range;
    });
    if (!hits.empty())
      std::rotate(hits.begin(),
                  hits.begin() + static_cast<std::ptrdiff_t>(random_for(2).index(hits.size())),
                  hits.end());
    return {strided(hits, kSonarLocalizer.most_beams),
            {},
            frame.scan.beam_width > 0 ? frame.scan.beam_width : config_.beam_width};
  }

  // Weighing the same view again would count the map's errors twice.
  bool shows_more(const Pose& track_from_sensor) const {
    if (recent_.empty() ||
        path().size() > recent_.back().index + kSonarLocalizer.most_scans_skipped)
      return true;
    const Vector6 change = difference(track_from_sensor, recent_.back().track_from_sensor);
    return change.head<3>().norm() >= 2 * map_.resolution() ||
           change.tail<3>().norm() >= radians(10);
  }

  // No particle of a wide cloud is quite right, so ranges may be out by half the gap between them.
  void weigh(const Scan& echoes, const Frame& frame) {
    std::vector<double> ranges;
    for (const Point& hit : echoes.hits) ranges.push_back(hit.norm());
    const MonteCarloFilter::Spread spread = filter_.spread();
    const double volume = 8 * square(spread.shift) * spread.turn * percentile(ranges, 0.5);
    const double sigma = std::hypot(config_.filter.sonar_noise,
                                    std::cbrt(volume / static_cast<double>(filter_.size())) / 2);
    const BatchedCasts casts(map_, echoes, filter_.poses(), frame.body_from_sensor);
    filter_.update(
        [&](size_t i) {
          const Pose& pose = filter_.particles()[i].map_from_body;
          const SonarFit fit =
              fit_of(map_, map_, echoes, pose * frame.body_from_sensor, sigma, casts.of(i));
          return kSonarLocalizer.share_of_a_beam * fit.log_likelihood +
                 (frame.fix ? log_likelihood_of(*frame.fix, pose) : 0);
        },
        random_for(3));
  }

  SonarFit fit_of_latest(size_t scans, const Pose& map_from_body) const {
    const double sigma = std::hypot(config_.filter.sonar_noise, map_.resolution() / 2);
    const Pose map_from_track = map_from_body * track_from_body_.inverse();
    SonarFit sum;
    for (size_t i = recent_.size() - scans; i < recent_.size(); ++i) {
      const SonarFit own =
          fit_of(map_, map_, recent_[i].scan, map_from_track * recent_[i].track_from_sensor, sigma);
      sum = {sum.log_likelihood + own.log_likelihood, sum.known + own.known,
             sum.inliers + own.inliers};
    }
    return sum;
  }

  // Resampling alone shrinks a cloud to a point in the end, even over a floor that shows nothing.
  bool is_distinctive(const Pose& mean) const {
    const double here = fit_of_latest(recent_.size(), mean).log_likelihood;
    for (int bearing = 0; bearing < kSonarLocalizer.bearings; ++bearing) {
      Pose aside = mean;
      aside.pretranslate(level_pose(Vector3::Zero(), 2 * kPi * bearing / kSonarLocalizer.bearings) *
                         Vector3(kSonarLocalizer.aside_voxels * map_.resolution(), 0, 0));
      if (fit_of_latest(recent_.size(), aside).log_likelihood >
          here - kSonarLocalizer.clearly_worse)
        return false;
    }
    return true;
  }

  // Returns how many earlier scans a loss puts in doubt.
  size_t judge() {
    constexpr double kLooseVoxels = 4 * kSonarLocalizer.tight_voxels;
    const MonteCarloFilter::Spread spread = filter_.spread();
    const double voxels = spread.shift / map_.resolution();
    const bool was_converged = doubt_.empty();
    if (voxels > (was_converged ? kLooseVoxels : kSonarLocalizer.tight_voxels) ||
        recent_.size() < kSonarLocalizer.scans_for_a_verdict) {
      doubt_ = "the scans fit many places";
      return 0;
    }
    const Pose mean = filter_.sample_mean();
    const SonarFit fit = fit_of_latest(kSonarLocalizer.scans_for_a_verdict, mean);
    double beams = 0;
    for (size_t back = 1; back <= kSonarLocalizer.scans_for_a_verdict; ++back)
      beams += static_cast<double>(recent_[recent_.size() - back].scan.hits.size());
    const bool fits = fit.inliers >= kSonarLocalizer.inliers_to_converge * beams;
    misfits_ = fits ? 0 : misfits_ + 1;
    if (was_converged ? fit.inliers < kSonarLocalizer.inliers_to_stay * fit.known
                      : misfits_ > kSonarLocalizer.scans_to_judge_by) {
      const size_t since =
          path().size() - recent_[recent_.size() - kSonarLocalizer.scans_for_a_verdict].index;
      doubt_ = "the scans contradict the map";
      misfits_ = 0;
      scatter();
      return was_converged ? since : 0;
    }
    if (!was_converged && fits && spread.turn < radians(8) && is_distinctive(mean)) doubt_.clear();
    return 0;
  }

  Octree map_;
  LocalizerConfig config_;
  DeadReckoningModel dead_reckoning_;
  MonteCarloFilter filter_;
  FrontEnd front_end_{FrontEnd::Config()};
  Pose track_from_body_ = Pose::Identity();
  Pose guessed_from_track_ = Pose::Identity();
  std::deque<WeighedScan> recent_;  // those that were weighed
  size_t misfits_ = 0;              // in a row, while the cloud was tight
  std::string doubt_ = "no scan has any returns";
};

}  // namespace

std::unique_ptr<Localizer> make_sonar_localizer(Octree map, const LocalizerConfig& config) {
  return std::make_unique<SonarLocalizer>(std::move(map), config);
}

}  // namespace cenote
