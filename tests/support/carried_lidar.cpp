#include "cenote/tests/support/carried_lidar.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"

namespace cenote {

ImuSample reading_along(const Route& route, double time) {
  constexpr double kStep = 0.002;  // s
  const Pose now = route(time);
  const Eigen::Matrix3d back = now.linear().transpose();
  const Vector6 before = difference(now, route(time - kStep));
  const Vector6 after = difference(route(time + kStep), now);
  return {time, back * (before + after).tail<3>() / (2 * kStep),
          back * ((after - before).head<3>() / square(kStep) + Vector3(0, 0, 9.81))};
}

CarriedLidar::CarriedLidar(const Mesh& world, Route given)
    : route(std::move(given)), world_(make_mesh_world(world)) {}

Frame CarriedLidar::frame(size_t index) const {
  constexpr int kColumns = 100;
  constexpr int kRows = 32;
  constexpr int kReadingsInAPeriod = 20;
  Frame frame{kPeriod * static_cast<double>(index), std::nullopt, Pose::Identity(), {}};
  Random random(1, Stream::test, index);
  for (int column = 0; column < kColumns; ++column) {
    const double delay = kPeriod * column / kColumns;
    const Pose pose = route(frame.time + delay);
    const double azimuth = -2 * kPi * (column + random.uniform()) / kColumns;
    Points own;
    Points turned;
    for (int row = 0; row < kRows; ++row) {
      const double slope = 1.6 * (row + random.uniform()) / kRows - 0.8;
      const Vector3 beam = Vector3(std::cos(azimuth), std::sin(azimuth), slope).normalized();
      own.emplace_back(beam.cast<float>());
      turned.emplace_back((pose.linear() * beam).cast<float>());
    }
    const std::vector<float> ranges = world_->cast(pose.translation(), turned, range);
    for (int row = 0; row < kRows; ++row) {
      if (std::isinf(ranges[row])) continue;
      frame.scan.hits.emplace_back(own[row] * (ranges[row] + 0.01 * random.normal()));
      frame.sweep.delays.push_back(static_cast<float>(delay));
    }
  }
  const int first = kReadingsInAPeriod * static_cast<int>(index);
  for (int i = first - 2; i < first + 2 * kReadingsInAPeriod; ++i) {
    ImuSample& sample = frame.imu.emplace_back(
        reading_along([&](double time) { return route(time) * body_from_imu; },
                      kPeriod * i / kReadingsInAPeriod));
    Random noise(2, Stream::test, i + 2);
    sample.time += time_offset;
    for (int axis = 0; axis < 3; ++axis) {
      sample.turn_rate[axis] += gyro_bias[axis] + 0.003 * noise.normal();
      sample.acceleration[axis] += accelerometer_bias[axis] + 0.05 * noise.normal();
    }
  }
  return frame;
}

double CarriedLidar::worst_error(const Trajectory& estimate) const {
  const Pose world_from_run = route(estimate.front().time) * estimate.front().pose.inverse();
  double worst = 0;
  for (const auto& [time, pose] : estimate)
    worst =
        std::max(worst, (world_from_run * pose.translation() - route(time).translation()).norm());
  return worst;
}

Route shaken_tour(double shake) {
  return [shake](double time) {
    const double going = time < 0.5 ? 0 : time - 0.5 - 0.4 * std::tanh((time - 0.5) / 0.4);
    const auto wave = [&](double rate) { return shake / rate * std::sin(rate * going); };
    const double angle = 0.6 * going;
    return euler_pose({2.8 * std::cos(angle), 2.2 * std::sin(angle), 1}, wave(9) / 2, wave(7) / 2,
                      angle + wave(5));
  };
}

}  // namespace cenote
