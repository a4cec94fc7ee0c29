#include "cenote/drivers/files/scanless_folder.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/odometry_repair.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/sensor_tables.hpp"
#include "cenote/drivers/files/table_folder.hpp"

namespace cenote {
namespace {

using TimeSpan = Eigen::AlignedBox1d;

void extend(TimeSpan& span, double time) { span.extend(TimeSpan::VectorType(time)); }

class ScanlessLog : public Log {
 public:
  static constexpr double kRate = 20;  // Hz

  // `folders` are the robot's own, and then any that its team shares.
  ScanlessLog(std::span<const FilePath> folders, const LogOptions& options) {
    has_scans = false;
    input = options.input;
    gps = options.gps;
    if (folders.size() > 1) robot = folders.front().filename();
    read_odometry(folders.front(), options);
    imu_ = imu_in(folders.front(), options, *this);
    for (const FilePath& folder : folders) add_tables(folder, options, *this);
    for (const FilePath& folder : folders)
      std::ranges::copy(add_places(folder, options, readings), std::back_inserter(tables));
    if (!options.fixes.empty() && options.fixes != "none") fixes = read_fixes(options.fixes, gps);
  }

  std::string format() const override { return teammates.empty() ? "tables" : "team's tables"; }
  size_t size() const override {
    return static_cast<size_t>(std::ceil(span_.sizes()[0] * kRate - 1e-3)) + 1;
  }

  RawFrame read(size_t index, const InputConfig& how) override {
    const double time = time_of(index);
    RawFrame raw{{time, std::nullopt, Pose::Identity(), {}}};
    if (odometry_) raw.frame.odometry_from_body = odometry_at(time, how);
    raw.frame.imu = imu_between(imu_, time - 1.01 / kRate, time);
    return raw;
  }

  void set_span(const TimeSpan& span) { span_ = span; }

  void extend_by_motion(TimeSpan& span) {
    if (odometry_) {
      for (const StampedPose& each : odometry_->in(input.odometry))
        extend(span, each.time - clock_of(input));
    }
    for (const ImuSample& each : imu_) extend(span, each.time);
  }

  void extend_by_readings(TimeSpan& span) const {
    for (const ReadingTable::Row& row : readings.rows) extend(span, row.time);
    for (const FeatureImage& image : readings.images) extend(span, image.time);
    for (const PositionFix& fix : fixes) extend(span, fix.time.value());
  }

 private:
  static double clock_of(const InputConfig& how) {
    return how.odometry_clock.empty() ? 0 : how.odometry_clock[0];
  }

  double time_of(size_t index) const { return span_.min()[0] + static_cast<double>(index) / kRate; }

  void read_odometry(const FilePath& folder, const LogOptions& options) {
    FilePath table = options.poses;
    if (table.empty() && options.odometry_topic != "none") {
      table = table_in(folder, {"odometry"});
      if (!table.empty()) tables.push_back(robot / table.filename());
    }
    if (table.empty()) return;
    PoseFile file = read_poses(table);
    if (!file.has_times)
      throw InputError(table, "needs a column of times, since there are no scans");
    std::ranges::stable_sort(file.poses, {}, &StampedPose::time);
    odometry_.emplace(std::move(file.poses), table, true);
  }

  // A robot stands still before its odometry starts, and after it ends.
  Pose odometry_at(double time, const InputConfig& how) {
    return pose_at(odometry_.value().in(how.odometry), time + clock_of(how));
  }

  std::optional<OdometryTable> odometry_;
  std::vector<ImuSample> imu_;
  TimeSpan span_;
};

// That of the odometry and the IMU, and of any readings just beyond. Others are on another clock.
TimeSpan span_of(std::span<ScanlessLog* const> logs, const FilePath& folder) {
  constexpr double kJustBeyond = 3;  // s
  constexpr double kLongest = 1e6;   // s
  TimeSpan motion;
  TimeSpan readings;
  for (ScanlessLog* log : logs) {
    log->extend_by_motion(motion);
    log->extend_by_readings(readings);
  }
  TimeSpan span = motion.isEmpty() ? readings : motion;
  if (span.isEmpty()) throw InputError(folder, "has no rows left to replay");
  if (!motion.isEmpty() && !readings.isEmpty()) {
    if (!motion.intersects(readings))
      throw InputError(
          folder,
          fmt::format("its motion spans {:.3f} to {:.3f} s, but its readings {:.3f} to "
                      "{:.3f} s; are they on one clock?",
                      motion.min()[0], motion.max()[0], readings.min()[0], readings.max()[0]));
    for (const double end : {readings.min()[0], readings.max()[0]}) {
      if (motion.exteriorDistance(TimeSpan::VectorType(end)) < kJustBeyond) extend(span, end);
    }
  }
  if (span.sizes()[0] > kLongest)
    throw InputError(
        folder,
        fmt::format("its times span {:g} s, over the limit of a million; are they in seconds?",
                    span.sizes()[0]));
  return span;
}

}  // namespace

std::unique_ptr<Log> open_scanless_folder(const FilePath& folder, const LogOptions& options) {
  std::vector<FilePath> robots = robot_folders_in(folder);
  if (!robots.empty() && !options.robot.empty()) {
    std::erase_if(robots, [&](const FilePath& each) { return each.filename() != options.robot; });
    if (robots.empty()) throw InputError(folder, "has no folder named " + in_quotes(options.robot));
  }
  if (robots.size() > 1 && !options.poses.empty())
    throw InputError("--odometry", "is of one robot; choose that with --name");
  auto first = robots.empty()
                   ? std::make_unique<ScanlessLog>(std::array{folder}, options)
                   : std::make_unique<ScanlessLog>(std::array{robots[0], folder}, options);
  std::vector<ScanlessLog*> all{first.get()};
  LogOptions shared = options;
  for (size_t i = 1; i < robots.size(); ++i) {
    shared.gps.origin = all.back()->gps.origin;
    const auto log = std::make_shared<ScanlessLog>(std::array{robots[i], folder}, shared);
    all.push_back(log.get());
    first->teammates.push_back(log);
    for (const std::string& table : log->tables) {
      if (std::ranges::count(first->tables, table) == 0) first->tables.push_back(table);
    }
  }
  first->gps.origin = all.back()->gps.origin;
  const TimeSpan span = span_of(all, folder);
  for (ScanlessLog* log : all) log->set_span(span);
  return first;
}

}  // namespace cenote
