#include "cenote/filter/internal/sensors/device_check.hpp"
#include "cenote/octree/octree.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Device, TheKernelsAgreeWithTheTunedPaths) {
  for (uint64_t seed = 0; seed < 3; ++seed)
    EXPECT_EQ(job_that_differs_on(emulated_device(), seed), "") << seed;
}

// Loses the second half of the results of one kind of job, or fails at it.
class FaultyDevice : public Device {
 public:
  FaultyDevice(size_t kind, bool throws) : kind_(kind), throws_(throws) {}

  void run(const DeviceJob& job) const override {
    if (job.index() == kind_ && throws_) throw std::runtime_error("out of memory");
    DeviceJob part = job;
    if (job.index() == kind_) std::visit([](auto& own) { own.results.count /= 2; }, part);
    emulated_device()->run(part);
  }

 private:
  size_t kind_;
  bool throws_;
};

TEST(Device, TheSelfCheckNamesAJobThatGoesWrong) {
  const std::array names{"correlation", "fusion", "casting"};
  for (size_t kind = 0; kind < names.size(); ++kind)
    EXPECT_EQ(job_that_differs_on(std::make_shared<FaultyDevice>(kind, kind == 0)), names[kind]);
  EXPECT_FALSE(device_takes(1));
}

TEST(Device, TheCpuTakesOverFromOneThatFails) {
  use_device(std::make_shared<FaultyDevice>(1, true));
  Octree map(0.1);
  map.fill({1, 2, 3}, 1, kSurelyOccupied);
  Octree sum(0.1);
  sum.merge(map, Pose::Identity());
  EXPECT_EQ(sum.evidence({1, 2, 3}), kSurelyOccupied);
  EXPECT_FALSE(device_takes(1000));
}

TEST(Device, AskingForCudaWorksWithOrWithoutAGpu) {
  const Scratch scratch;
  const CommandResult run =
      cenote_command({"replay", std::string(CENOTE_TEST_DATA) + "/room.clf", "--device=cuda",
                      "--last=2", "--out", scratch.path("a")});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.errors, testing::ContainsRegex("using the (CPU, since there is no GPU|GPU)"));
}

}  // namespace
}  // namespace cenote
