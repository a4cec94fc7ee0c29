#include "cenote/drivers/files/carmen_log.hpp"

#include <map>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

#include "cenote/drivers/files/beams.hpp"
#include "cenote/drivers/files/odometry_repair.hpp"
#include "cenote/drivers/files/word_lines.hpp"

namespace cenote {
namespace {

// SICK lasers report about 81.8 m for no return.
constexpr double kNoReturnFrom = 80;

constexpr std::string_view kFrontLaser = "FLASER";
constexpr std::string_view kRobotLaser = "ROBOTLASER1";

// Name `beams` first: GCC 12 destroys a member in nested braces twice if a later one throws.
struct Sweep {
  LaserSweep beams;
  Pose odometry_from_body;
  Pose body_from_sensor;
  double time = 0;
};

Pose planar_pose_at(const WordLines& line, size_t first) {
  const Vector3 position(line.number(first), line.number(first + 1), 0);
  if (!is_on_earth(position)) line.fail(kOffTheEarth);
  return level_pose(position, line.number(first + 2));
}

// The index after a count and that many values.
size_t end_of_list(const WordLines& line, size_t count_at) {
  const size_t end = count_at + 1 + std::min<uint64_t>(line.whole_number(count_at), line.size());
  line.word(end - 1);
  return end;
}

std::vector<float> ranges_at(const WordLines& line, size_t count_at) {
  std::vector<float> ranges(end_of_list(line, count_at) - count_at - 1);
  for (size_t i = 0; i < ranges.size(); ++i)
    ranges[i] = static_cast<float>(line.reading(count_at + 1 + i));
  return ranges;
}

class CarmenReader {
 public:
  explicit CarmenReader(const FilePath& path) : line_(path) {}

  /// Moves to the next laser line, and returns its first word; nothing at the end.
  std::string_view next() {
    while (line_.next()) {
      if (line_.word(0) == "PARAM" && line_.size() > 2) read_parameter(line_);
      if (line_.word(0) == kFrontLaser || line_.word(0) == kRobotLaser) return line_.word(0);
    }
    return {};
  }

  Sweep sweep() const {
    return line_.word(0) == kFrontLaser ? read_front_laser(line_) : read_robot_laser(line_);
  }

 private:
  void read_parameter(const WordLines& line) {
    const std::map<std::string_view, double*> used{
        {"robot_frontlaser_offset", &forward_offset_},
        {"robot_frontlaser_side_offset", &side_offset_},
        {"robot_frontlaser_angular_offset", &angular_offset_},
        {"laser_front_laser_fov", &field_of_view_},
        {"robot_front_laser_max", &max_range_}};
    if (used.contains(line.word(1))) *used.at(line.word(1)) = line.number(2);
  }

  // FLASER n ranges x y theta odom_x odom_y odom_theta ipc_time host logger_time
  Sweep read_front_laser(const WordLines& line) const {
    const size_t after = end_of_list(line, 1);
    line.word(after + 7);  // The time is whole only if something follows it.
    const size_t count = after - 2;
    // The field of view is written in degrees or radians. An even count leaves out the last beam.
    const double width = field_of_view_ > 2 * kPi ? radians(field_of_view_) : field_of_view_;
    const LaserSweep beams{ranges_at(line, 1), -width / 2,
                           width / static_cast<double>(std::max<size_t>(count - count % 2, 1)), 0,
                           std::min(max_range_, kNoReturnFrom)};
    return {beams, planar_pose_at(line, after + 3),
            level_pose({forward_offset_, side_offset_, 0}, angular_offset_),
            line.number(after + 6)};
  }

  // ROBOTLASER1 type start_angle fov step max_range accuracy remission_mode n ranges m remissions
  // laser_x laser_y laser_theta x y theta ... ipc_time host logger_time
  static Sweep read_robot_laser(const WordLines& line) {
    const size_t after = end_of_list(line, end_of_list(line, 8));
    line.word(after + 12);
    const Pose odometry = planar_pose_at(line, after + 3);
    const double max_range = line.number(5) > 0 ? line.number(5) - 0.01 : kNoReturnFrom;
    const LaserSweep beams{ranges_at(line, 8), line.number(2), line.number(4), 0,
                           std::min(max_range, kNoReturnFrom)};
    return {beams, odometry, odometry.inverse() * planar_pose_at(line, after),
            line.number(line.size() - 3)};
  }

  double forward_offset_ = 0;
  double side_offset_ = 0;
  double angular_offset_ = 0;
  double field_of_view_ = kPi;
  double max_range_ = kNoReturnFrom;
  WordLines line_;
};

class CarmenLog : public Log {
 public:
  explicit CarmenLog(const FilePath& path) : path_(path), repair_(path) {
    size_t front_lasers = 0;
    size_t robot_lasers = 0;
    try {
      CarmenReader reader(path);
      for (std::string_view kind; !(kind = reader.next()).empty();) {
        reader.sweep();
        ++(kind == kFrontLaser ? front_lasers : robot_lasers);
      }
    } catch (const InputError& error) {
      damage_ = error.what();
    }
    kind_ = robot_lasers > 0 ? kRobotLaser : kFrontLaser;
    sweeps_ = robot_lasers > 0 ? robot_lasers : front_lasers;
    if (sweeps_ > 0) return;
    if (!damage_.empty()) throw InputError(damage_);
    throw InputError(
        path, "is not a bag, a folder of scans, or a CARMEN log with FLASER or ROBOTLASER1 lines");
  }

  std::string format() const override { return "carmen"; }
  size_t size() const override { return sweeps_ + (damage_.empty() ? 0 : 1); }
  RawFrame read(size_t index, const InputConfig& how) override {
    if (index == sweeps_) throw InputError(damage_);
    if (!reader_ || index + 1 < passed_ || (how.odometry.repairs_jumps && repaired_ < passed_)) {
      reader_.emplace(path_);
      passed_ = 0;
    }
    while (passed_ <= index) {
      const std::string_view kind = reader_->next();
      if (kind.empty()) throw InputError(path_, "has changed while it was being read");
      if (kind != kind_) continue;
      if (how.odometry.repairs_jumps && passed_ == repaired_) {
        const Sweep sweep = reader_->sweep();
        repair_.add(repaired_++, {sweep.time, how.odometry.meaning_of(sweep.odometry_from_body)});
      }
      ++passed_;
    }
    const Sweep sweep = reader_->sweep();
    const Pose odometry =
        repair_.repaired_from_raw(index) * how.odometry.meaning_of(sweep.odometry_from_body);
    return {{sweep.time, odometry, sweep.body_from_sensor, sweep.beams.scan()}};
  }

 private:
  FilePath path_;
  OdometryRepair repair_;
  size_t repaired_ = 0;  // sweeps that it has had
  std::string_view kind_;
  size_t sweeps_;
  std::string damage_;
  std::optional<CarmenReader> reader_;
  size_t passed_ = 0;  // sweeps up to and including the reader's line
};

}  // namespace

std::unique_ptr<Log> open_carmen_log(const FilePath& path) {
  return std::make_unique<CarmenLog>(path);
}

}  // namespace cenote
