// How the filter is stored in state.cenote.

#include <unordered_map>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/filter/internal/inertial/imu_integrator.hpp"
#include "cenote/filter/internal/inertial/inertial_state.hpp"
#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/odometry/fix_filter.hpp"
#include "cenote/filter/internal/particles/mapping_filter.hpp"
#include "cenote/filter/internal/sensors/sonar_outlier_filter.hpp"

namespace cenote {
namespace {

struct StoredObservations {
  std::unordered_map<const Observation*, uint64_t> numbers;
  std::vector<std::shared_ptr<const Observation>> loaded;
};

}  // namespace

// The contents follow the number only where it first appears.
void transfer(Archive& archive, std::shared_ptr<const Observation>& observation) {
  auto& [numbers, loaded] = archive.table<StoredObservations>();
  const auto contents = [&](Observation& each) {
    Scan scan = *each.scan.read();
    archive(each.index, each.body_from_sensor, scan);
    if (archive.is_loading()) (each.scan = StoredScan(std::move(scan))).page_out_if_crowded();
    if (archive.version() >= 6) archive(each.share_of_view);
    archive.require(each.share_of_view > 0 && each.share_of_view <= 1, "a scan's share of a view");
  };
  if (!archive.is_loading()) {
    const auto [entry, is_new] = numbers.emplace(observation.get(), numbers.size());
    archive(entry->second);
    if (Observation copy; is_new) contents(copy = *observation);
    return;
  }
  uint64_t number = 0;
  archive(number);
  archive.require(number <= loaded.size(), "a scan's number");
  if (number == loaded.size()) {
    Observation read;
    contents(read);
    loaded.push_back(std::make_shared<const Observation>(std::move(read)));
  }
  observation = loaded[number];
}

void transfer(Archive& archive, Keyframe& keyframe) {
  archive(keyframe.observation, keyframe.map_from_body);
}

void Submap::archive(Archive& archive) { archive(map_, keyframes_, traced_); }

void transfer(Archive& archive, Particle& particle) {
  archive(particle.map_from_body, particle.submap, particle.topology, particle.log_weight,
          particle.parent);
  if (archive.version() < 6) return;
  std::optional<OdometryCalibration> calibration;
  if (particle.calibration) calibration = *particle.calibration;
  archive(calibration);
  if (calibration && archive.is_loading())
    particle.calibration = std::make_shared<const OdometryCalibration>(*calibration);
}

void MotionModel::archive(Archive& archive) {
  archive(scale_.for_each_metre, scale_.information, heading_.for_each_metre, heading_.information,
          shift_excess_, turn_excess_);
  if (archive.version() >= 4) archive(gyro_differences_, configured_variances_);
}

void KeyframeSelector::archive(Archive& archive) {
  archive(last_, scans_since_, odometry_variance_, mounts_);
  if (archive.version() >= 5) archive(inertial_drift_);
}

void MappingFilter::archive(Archive& archive) {
  archive(restarts_, particles_, keyframes_);
  size_t count = std::numeric_limits<size_t>::max();  // in the generation before
  archive.each(history_, [&](Generation& generation) {
    archive(generation.poses, generation.parents, generation.later_steps);
    archive.require(
        !generation.poses.empty() && generation.parents.size() == generation.poses.size() &&
            std::ranges::all_of(generation.parents, [&](size_t parent) { return parent < count; }),
        "the particles' ancestry");
    count = generation.poses.size();
  });
  if (archive.version() >= 2) {
    bool casts = shared_map_.has_value();
    archive(casts);
    if (casts && archive.is_loading()) shared_map_ = blank_map();
    if (casts) archive(*shared_map_);
  }
  if (archive.version() >= 6) archive(drift_);
  archive.require(count == particles_.size(), "the particles");
  for (size_t i = 0; i < count; ++i) particles_[i].parent = i;
}

void DeadReckoningModel::archive(Archive& archive) {
  archive(scale_bias_, heading_bias_, distance_, last_shift_);
}

void FixFilter::archive(Archive& archive) { archive(covariance_); }

void SonarOutlierFilter::archive(Archive& archive) {
  archive.each(recent_, [&](Vector3& end) { archive(end); });
}

void ImuIntegrator::archive(Archive& archive) { archive(filter_, last_); }

void ImuHistory::archive(Archive& archive) {
  archive.each(readings_, [&](Reading& each) {
    archive(each.sample, each.is_gyro_clipped, each.is_accelerometer_clipped);
  });
  archive(period_, rate_variance_, acceleration_variance_, count_, faults_.gaps,
          faults_.saturated_readings, faults_.overruled_scans);
}

void transfer(Archive& archive, InertialState& state) {
  archive(state.time, state.map_from_imu, state.velocity, state.gravity, state.gyro_bias,
          state.accelerometer_bias, state.time_offset, state.imu_from_body, state.odometry_scale);
}

void AttitudeFilter::archive(Archive& archive) {
  archive(time_, ahead_, level_from_body_, bias_, covariance_, gravity_, last_rate_, steady_rate_,
          steady_acceleration_, steady_seconds_);
}

}  // namespace cenote
