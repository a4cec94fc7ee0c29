#include "cenote/tools/bench/prior_map_benchmark.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/sim/landmark_loop.hpp"
#include "cenote/filter/internal/localization/differencing_filter.hpp"
#include "cenote/team/internal/refinement/map_refiner.hpp"

namespace cenote {
namespace {

using team::Information;

// For each step, the NEES over its 95% bound.
Eigen::ArrayXd ratios_of(const LandmarkLoop& loop, bool differences) {
  constexpr double kSigmasAt95 = 1.645;
  DifferencingFilter filter(loop.prior, loop.starts, differences);
  Eigen::ArrayXd ratios(loop.steps.size());
  for (Eigen::Index i = 0; i < ratios.size(); ++i) {
    filter.step(loop.steps[i]);
    Eigen::VectorXd error = loop.true_poses[i];
    for (size_t robot = 0; robot < loop.starts.size(); ++robot)
      error.segment<4>(4 * static_cast<Eigen::Index>(robot)) -= filter.pose(robot);
    ratios[i] = error.dot(Information::of(error, filter.covariance()).vector) /
                chi_square_quantile(static_cast<double>(error.size()), kSigmasAt95);
  }
  return ratios;
}

// One information filter over every robot and landmark, linearised where the refiners were.
class CentralFilter {
 public:
  explicit CentralFilter(const LandmarkLoop& loop)
      : prior_(loop.prior),
        poses_(4 * std::ssize(loop.starts)),
        all_(Information::none(poses_ + prior_.places.size())) {
    all_.add(Information::rows_from(poses_, prior_.places.size()),
             Information::of(prior_.places, prior_.covariance));
    for (Eigen::Index robot = 0; const auto& [pose, covariance] : loop.starts)
      all_.add(Information::rows_from(4 * robot++, 4), Information::of(pose, covariance));
  }

  void step(Eigen::Index robot, const LevelPose& from, const LevelPose& at, const LevelStep& step) {
    const Eigen::Index size = all_.size();
    const Information::Rows own = Information::rows_from(4 * robot, 4);
    Information longer = Information::none(size + 4);
    longer.add(Information::rows_from(0, size), all_);
    longer.add({own[0], own[1], own[2], own[3], size, size + 1, size + 2, size + 3},
               team::motion_information(from, step));
    Information::Rows kept = Information::rows_from(0, size);
    std::iota(kept.begin() + own[0], kept.begin() + own[0] + 4, size);
    all_ = longer.marginal(kept);
    for (const LevelStep::Seen& seen : step.sightings) {
      const Eigen::Index row = poses_ + 3 * static_cast<Eigen::Index>(seen.landmark);
      all_.add({own[0], own[1], own[2], own[3], row, row + 1, row + 2},
               team::sighting_information(at, seen, prior_));
    }
  }

  Information map() const {
    return all_.marginal(Information::rows_from(poses_, prior_.places.size()));
  }

 private:
  const PriorMap& prior_;
  Eigen::Index poses_;
  Information all_;
};

struct RefinementOutcome {
  double sigmas_from_central = 0;
  double prior_squares = 0;
  double refined_squares = 0;
};

RefinementOutcome refined(uint64_t seed, double loss) {
  constexpr size_t kStepsBetweenRecords = 10;
  const LandmarkLoop loop(3, 1, seed);
  CentralFilter central(loop);
  std::vector<team::MapRefiner> robots;
  for (const LevelEstimate& start : loop.starts)
    robots.emplace_back(loop.prior, robots.size(), start);
  Random random(seed, Stream::radio);
  const auto repair = [&] {
    size_t lacking = 0;
    for (const team::MapRefiner& sender : robots) {
      for (team::MapRefiner& listener : robots) {
        for (const team::Refinement& record : sender.repairs_for(listener)) {
          if (random.uniform() >= loss) listener.receive(record);
          ++lacking;
        }
      }
    }
    return lacking;
  };
  for (size_t i = 0; i < loop.steps.size(); ++i) {
    for (Eigen::Index robot = 0; robot < std::ssize(robots); ++robot) {
      const LevelPose from = robots[robot].pose();
      central.step(robot, from, robots[robot].step(loop.steps[i][robot]), loop.steps[i][robot]);
    }
    if ((i + 1) % kStepsBetweenRecords != 0) continue;
    for (team::MapRefiner& robot : robots) {
      const team::Refinement record = robot.publish();
      for (team::MapRefiner& listener : robots) {
        if (random.uniform() >= loss) listener.receive(record);
      }
    }
    if ((i + 1) % (5 * kStepsBetweenRecords) == 0) repair();
  }
  while (repair() > 0) continue;

  const Information reference = central.map();
  const Eigen::ArrayXd sigmas = reference.covariance().diagonal().cwiseSqrt();
  RefinementOutcome outcome{0, (loop.prior.places - loop.true_places).squaredNorm(),
                            (robots[0].map().places - loop.true_places).squaredNorm()};
  for (const team::MapRefiner& robot : robots)
    outcome.sigmas_from_central =
        std::max(outcome.sigmas_from_central,
                 ((robot.map().places - reference.mean()).array().abs() / sigmas).maxCoeff());
  return outcome;
}

}  // namespace

std::vector<Facts> run_differencing_benchmark(int seeds) {
  std::vector<Facts> columns;
  for (const size_t robots : {1, 3, 5}) {
    std::vector<std::array<Eigen::ArrayXd, 2>> runs(seeds);
    tbb::parallel_for(0, seeds, [&](int seed) {
      const LandmarkLoop loop(robots, 2, seed);
      runs[seed] = {ratios_of(loop, false), ratios_of(loop, true)};
    });
    Eigen::ArrayXd plain = Eigen::ArrayXd::Zero(runs[0][0].size());
    Eigen::ArrayXd differenced = plain;
    for (const auto& run : runs) {
      plain += run[0] / seeds;
      differenced += run[1] / seeds;
    }
    columns.push_back({{"robots", robots},
                       {"ratio", differenced.mean()},
                       {"second_lap_ratio", differenced.tail(plain.size() / 2).mean()},
                       {"share_of_steps_within_one", (differenced <= 1).cast<double>().mean()},
                       {"plain_ratio", plain.mean()}});
  }
  return columns;
}

std::vector<Facts> run_refinement_benchmark(int seeds) {
  std::vector<Facts> columns;
  for (const double loss : {0.0, 0.3}) {
    std::vector<RefinementOutcome> runs(seeds);
    tbb::parallel_for(0, seeds, [&](int seed) { runs[seed] = refined(seed, loss); });
    RefinementOutcome all;
    for (const RefinementOutcome& run : runs)
      all = {std::max(all.sigmas_from_central, run.sigmas_from_central),
             all.prior_squares + run.prior_squares, all.refined_squares + run.refined_squares};
    columns.push_back({{"loss", loss},
                       {"most_sigmas_from_central", all.sigmas_from_central},
                       {"error_over_priors", std::sqrt(all.refined_squares / all.prior_squares)}});
  }
  return columns;
}

}  // namespace cenote
