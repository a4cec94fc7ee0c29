#include "cenote/drivers/sim/imu.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {

ImuSample SimulatedImu::read(const Pose& before, const Pose& after, double duration, double time) {
  constexpr double kGravity = 9.81;  // m/s²
  const Vector6 rates = difference(after, before) / duration;
  const Vector3 acceleration =
      (rates.head<3>() - velocity_) / duration + kGravity * Vector3::UnitZ();
  velocity_ = rates.head<3>();
  ImuSample sample{time, after.linear().transpose() * rates.tail<3>(),
                   after.linear().transpose() * acceleration};
  Random bias(seed_, Stream::imu);
  Random noise(seed_, Stream::imu, ++samples_);
  for (double& part : sample.turn_rate) part += 0.003 * bias.normal() + 0.004 * noise.normal();
  for (double& part : sample.acceleration) part += 0.05 * bias.normal() + 0.1 * noise.normal();
  return sample;
}

void SimulatedImu::archive(Archive& archive) { archive(samples_, velocity_); }

}  // namespace cenote
