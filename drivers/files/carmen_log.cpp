#include "cenote/drivers/files/carmen_log.hpp"

#include <map>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/files/compressed_file.hpp"
#include "cenote/drivers/files/word_lines.hpp"

namespace cenote {
namespace {

// SICK lasers report about 81.8 m for no return.
constexpr double kNoReturnFrom = 80;

struct Sweep {
  std::vector<float> ranges;
  double first_angle = 0;
  double angle_step = 0;
  double max_range = kNoReturnFrom;
  Pose odometry_from_body;
  Pose body_from_sensor;
  double time = 0;
};

Pose planar_pose_at(const WordLines& line, size_t first) {
  const Vector3 position(line.number(first), line.number(first + 1), 0);
  if (position.cwiseAbs().maxCoeff() > kMaxCoordinate)
    line.fail("the position is beyond the limit of 10,000 km");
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
  void read(const WordLines& line) {
    if (line.word(0) == "PARAM" && line.size() > 2) read_parameter(line);
    if (line.word(0) == "FLASER") front_laser_.push_back(read_front_laser(line));
    if (line.word(0) == "ROBOTLASER1") robot_laser_.push_back(read_robot_laser(line));
  }

  std::vector<Sweep> take_sweeps() {
    return std::move(robot_laser_.empty() ? front_laser_ : robot_laser_);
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
    return {ranges_at(line, 1),
            -width / 2,
            width / static_cast<double>(std::max<size_t>(count - count % 2, 1)),
            std::min(max_range_, kNoReturnFrom),
            planar_pose_at(line, after + 3),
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
    return {ranges_at(line, 8),
            line.number(2),
            line.number(4),
            std::min(max_range, kNoReturnFrom),
            odometry,
            odometry.inverse() * planar_pose_at(line, after),
            line.number(line.size() - 3)};
  }

  double forward_offset_ = 0;
  double side_offset_ = 0;
  double angular_offset_ = 0;
  double field_of_view_ = kPi;
  double max_range_ = kNoReturnFrom;
  std::vector<Sweep> front_laser_;
  std::vector<Sweep> robot_laser_;
};

// Glass and black surfaces give no return either, so such a beam clears only a typical range.
Scan scan_from(const Sweep& sweep) {
  std::vector<float> returns = sweep.ranges;
  std::erase_if(returns, [&](float range) { return !(range > 0 && range < sweep.max_range); });
  const float typical = percentile(returns, 0.5);
  Scan scan;
  for (size_t i = 0; i < sweep.ranges.size(); ++i) {
    const double angle = sweep.first_angle + static_cast<double>(i) * sweep.angle_step;
    const Point direction = Vector3(std::cos(angle), std::sin(angle), 0).cast<float>();
    if (sweep.ranges[i] >= sweep.max_range) {
      scan.no_returns.emplace_back(direction * typical);
    } else if (sweep.ranges[i] > 0) {
      scan.hits.emplace_back(direction * sweep.ranges[i]);
    }
  }
  return scan;
}

class CarmenLog : public Log {
 public:
  explicit CarmenLog(const FilePath& path) {
    const Unpacked file = read_compressed_text(path);
    CarmenReader reader;
    try {
      for (WordLines line(file.text, path); line.next() && (file.is_whole || !line.is_last());)
        reader.read(line);
      if (!file.is_whole) throw InputError(path, "the compressed data is truncated or damaged");
    } catch (const InputError& error) {
      damage_ = error.what();
    }
    sweeps_ = reader.take_sweeps();
    if (!sweeps_.empty()) return;
    if (!damage_.empty()) throw InputError(damage_);
    throw InputError(path,
                     "is not a folder of scans, nor a CARMEN log with FLASER or ROBOTLASER1 lines");
  }

  std::string format() const override { return "carmen"; }
  size_t size() const override { return sweeps_.size() + (damage_.empty() ? 0 : 1); }
  Frame frame(size_t index) const override {
    if (index == sweeps_.size()) throw InputError(damage_);
    const Sweep& sweep = sweeps_[index];
    return {sweep.time, sweep.odometry_from_body, sweep.body_from_sensor, scan_from(sweep)};
  }

 private:
  std::vector<Sweep> sweeps_;
  std::string damage_;
};

}  // namespace

std::unique_ptr<Log> open_carmen_log(const FilePath& path) {
  return std::make_unique<CarmenLog>(path);
}

}  // namespace cenote
