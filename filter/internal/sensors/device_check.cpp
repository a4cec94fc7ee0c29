#include "cenote/filter/internal/sensors/device_check.hpp"

#include <atomic>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/sensors/sonar_model.hpp"
#include "cenote/match/internal/correlation.hpp"
#include "cenote/match/internal/overlap.hpp"

namespace cenote {
namespace {

// The CPU takes over from a device that fails, which must not pass for agreement.
class CountingDevice : public Device {
 public:
  explicit CountingDevice(std::shared_ptr<const Device> device) : device_(std::move(device)) {}

  void run(const DeviceJob& job) const override {
    device_->run(job);
    ++jobs_done;
  }

  mutable std::atomic<int> jobs_done = 0;

 private:
  std::shared_ptr<const Device> device_;
};

// A lumpy chamber, away from the origin, and poses near that of its scan.
struct Chamber {
  explicit Chamber(uint64_t seed) {
    Random random(seed, Stream::test);
    for (int i = 0; i < 4000; ++i) {
      Vector3 beam;
      for (double& part : beam) part = random.normal();
      beam.normalize();
      scan.hits.emplace_back((beam * (2.5 + std::sin(4 * beam.x() + 3 * beam.y()))).cast<float>());
    }
    const Pose centre = level_pose({-41.3, 7.7, 0.2}, random.uniform(-kPi, kPi));
    map.insert(scan, centre);
    map.insert_surface(scan.hits, centre);
    for (int i = 0; i < 100; ++i) {
      Vector6 change;
      for (double& part : change) part = random.uniform(-0.2, 0.2);
      poses.push_back(perturbed(centre, change));
    }
  }

  Scan scan;
  Octree map{0.1};
  std::vector<Pose> poses;
};

using Numbers = std::vector<double>;

Numbers correlated(const Chamber& chamber) {
  Numbers numbers;
  for (const auto& [offset, likelihood] :
       correlate(chamber.map, cell_points(chamber.map), strided(chamber.scan.hits, 200),
                 chamber.poses[0], {1, 0.4, radians(15)})
           .samples)
    numbers.insert(numbers.end(), {offset[0], offset[1], offset[2], offset[3], 1e3 * likelihood});
  return numbers;
}

Numbers fused(const Chamber& chamber) {
  Octree sum(chamber.map.resolution());
  sum.merge(chamber.map, chamber.poses[0].inverse());
  Numbers numbers;
  for (int i = 0; i < 80 * 80 * 80; ++i)
    numbers.push_back(sum.evidence({i % 80 - 40, i / 80 % 80 - 40, i / 6400 - 40}));
  return numbers;
}

Numbers weighed(const Chamber& chamber) {
  const Scan echoes = for_weighing(chamber.scan);
  const Octree no_surfaces(chamber.map.resolution());
  const BatchedCasts casts(chamber.map, echoes, chamber.poses, Pose::Identity());
  Numbers numbers;
  for (size_t i = 0; i < chamber.poses.size(); ++i)
    numbers.push_back(fit_of(no_surfaces, chamber.map, echoes, chamber.poses[i], 0.1, casts.of(i))
                          .log_likelihood);
  return numbers;
}

}  // namespace

std::string job_that_differs_on(const std::shared_ptr<const Device>& device, uint64_t seed) {
  struct Trial {
    const char* name;
    Numbers (*results_of)(const Chamber&);
    int most_differences;  // where rounding puts a point on the other side of a voxel's face
  };
  use_device(nullptr);
  const Chamber chamber(seed);
  for (const auto& [name, results_of, most_differences] :
       {Trial{"correlation", correlated, 0}, {"fusion", fused, 5}, {"casting", weighed, 3}}) {
    const Numbers expected = results_of(chamber);
    const auto counting = std::make_shared<CountingDevice>(device);
    use_device(counting);
    const Numbers found = results_of(chamber);
    use_device(nullptr);
    if (counting->jobs_done == 0 || found.size() != expected.size()) return name;
    int differences = 0;
    for (size_t i = 0; i < found.size(); ++i)
      differences += std::abs(found[i] - expected[i]) < 0.01 ? 0 : 1;
    if (differences > most_differences) return name;
  }
  return {};
}

}  // namespace cenote
