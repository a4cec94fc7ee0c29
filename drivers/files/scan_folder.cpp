#include "cenote/drivers/files/scan_folder.hpp"

#include <fmt/core.h>
#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/depth_png.hpp"
#include "cenote/drivers/files/float_scan.hpp"
#include "cenote/drivers/files/folder_listing.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/word_lines.hpp"

namespace cenote {
namespace {

struct ScanFiles {
  std::vector<FilePath> paths;
  std::vector<double> times = {};  // empty if there are none
};

// Text files beside better kinds of scan are poses and notes, as are those with no number in their
// names.
std::vector<FilePath> scans_in(const FilePath& folder) {
  const std::vector<std::vector<std::string>> kinds{{".pcd", ".ply", ".xyz"},
                                                    {".las", ".laz", ".e57"},
                                                    {".bin"},
                                                    {".3d"},
                                                    {".csv"},
                                                    {".pts"},
                                                    {".txt"},
                                                    {".png"}};
  const std::vector<FilePath> files = files_in(folder);
  std::vector<FilePath> scans;
  for (auto kind = kinds.begin(); kind != kinds.end() && scans.empty(); ++kind) {
    for (const FilePath& path : files) {
      const bool is_numbered =
          path.stem().string().find_first_of("0123456789") != std::string::npos;
      if (std::ranges::count(*kind, extension_of(path)) == 0 ||
          (kind > kinds.begin() + 1 && !is_numbered))
        continue;
      scans.push_back(path);
      if (extension_of(path) == extension_of(scans.front())) continue;
      throw InputError(folder,
                       fmt::format("mixes formats ({}, {}); keep only the scans in it",
                                   scans.front().filename().string(), path.filename().string()));
    }
  }
  return scans;
}

// TUM's list: a time and a file on each line.
ScanFiles listed_in(const FilePath& list) {
  ScanFiles files;
  for (WordLines line(list); line.next();) {
    std::string name(line.word(1));
    for (size_t i = 2; i < line.size(); ++i) name.append(" ").append(line.word(i));
    std::ranges::replace(name, '\\', '/');
    files.times.push_back(line.number(0));
    files.paths.push_back(list.parent_path() / name);
  }
  if (files.paths.empty()) throw InputError(list, "lists no images");
  return files;
}

// From KITTI's times.txt, or from names that are all Unix times.
std::vector<double> times_of(const std::vector<FilePath>& paths, const FilePath& folder) {
  constexpr double kYear2001 = 1e9;
  if (exists(folder / "times.txt")) {
    NumberTable table = read_number_table(folder / "times.txt");
    if (table.columns == 1 && table.rows() == paths.size()) return std::move(table.numbers);
  }
  std::vector<double> times;
  for (const FilePath& path : paths) {
    const double number = parse_number(path.stem().string()).value_or(0);
    if (!(number >= kYear2001 && number < 1e19)) return {};
    times.push_back(unix_seconds(number));
  }
  return times;
}

ScanFiles scan_files_of(const FilePath& folder) {
  if (exists(folder / "depth.txt")) return listed_in(folder / "depth.txt");
  for (const char* inner : {"scans", "velodyne", "velodyne_points/data", "depth", ""}) {
    if (!is_directory(folder / inner)) continue;
    const std::vector<FilePath> paths = scans_in(folder / inner);
    if (!paths.empty()) return {paths, times_of(paths, folder)};
  }
  return {};
}

RawFrame raw_frame_of(const Cloud& cloud) {
  RawFrame raw;
  if (!cloud.cloud_from_sensor.matrix().isIdentity(0)) raw.viewpoint = cloud.cloud_from_sensor;
  Points& hits = raw.frame.scan.hits;
  hits.reserve(cloud.points.size());
  for (const Vector3& point : cloud.points) {
    if (point.isZero(0)) continue;
    if (hits.empty()) raw.origin = local_origin_for(point);
    hits.emplace_back((point - raw.origin).cast<float>());
  }
  return raw;
}

// A KITTI sequence has calib.txt beside its velodyne/.
std::optional<Pose> kitti_calibration_of(const FilePath& scan) {
  const FilePath folder = absolute(scan).parent_path();
  for (const FilePath& path : {folder / "calib.txt", folder.parent_path() / "calib.txt"}) {
    if (is_regular_file(path)) return read_kitti_calibration(path);
    if (folder.filename() != "velodyne") break;
  }
  return std::nullopt;
}

class ScanFolder : public Log {
 public:
  ScanFolder(ScanFiles files, const LogOptions& options)
      : files_(std::move(files)), bin_floats_(options.input.bin_floats) {
    has_times = !files_.times.empty();
    if (!options.poses.empty()) camera_from_lidar_ = kitti_calibration_of(files_.paths.front());
    if (extension_of(files_.paths.front()) != ".bin" || bin_floats_ != 0) return;
    bin_floats_ = floats_per_point(files_.paths[files_.paths.size() / 2]);
    if (bin_floats_ != 4)
      notes.push_back(fmt::format("each point has {0} floats (input.bin_floats={0})", bin_floats_));
  }

  std::string format() const override {
    return extension_of(files_.paths.front()).substr(1) + " folder";
  }
  size_t size() const override { return files_.paths.size(); }
  RawFrame read(size_t index, const InputConfig&) override {
    RawFrame raw = read_file(files_.paths[index]);
    raw.frame.time = has_times ? files_.times[index] : static_cast<double>(index);
    return raw;
  }

 private:
  virtual RawFrame read_file(const FilePath& path) {
    RawFrame raw = raw_frame_of(read_cloud(path, bin_floats_));
    const FilePath pose_file = FilePath(path).replace_extension(".pose");
    if (extension_of(path) == ".3d" && exists(pose_file))
      raw.frame.odometry_from_body = read_3dtk_pose(pose_file);
    raw.camera_from_lidar = camera_from_lidar_;
    return raw;
  }

  ScanFiles files_;
  int bin_floats_;
  std::optional<Pose> camera_from_lidar_;
};

class SurveyLog : public Log {
 public:
  explicit SurveyLog(const FilePath& path) : scans_(read_scans(path)) { has_times = false; }

  std::string format() const override { return "e57"; }
  size_t size() const override { return scans_.size(); }
  RawFrame read(size_t index, const InputConfig&) override {
    RawFrame raw = raw_frame_of(scans_[index]);
    raw.frame.time = static_cast<double>(index);
    return raw;
  }

 private:
  std::vector<Cloud> scans_;
};

class DepthFolder : public ScanFolder {
 public:
  DepthFolder(const ScanFiles& files, const LogOptions& options)
      : ScanFolder(files, options),
        scale_(options.depth_scale > 0 ? options.depth_scale
               : has_times             ? 5000
                                       : 1000) {
    hints.is_optical = true;
    const std::vector<double>& given = options.camera;
    if (!given.empty()) {
      if (given.size() != 4 || given[0] <= 0 || given[1] <= 0)
        throw InputError("replay.camera", "expected fx,fy,cx,cy in pixels");
      camera_ = {given[0], given[1], given[2], given[3]};
    } else {
      const DepthImage first = read_depth_png(files.paths.front(), scale_);
      const auto width = static_cast<double>(first.width);
      const double focal_length = 525 * width / 640;  // A Kinect's.
      camera_ = {focal_length, focal_length, (width - 1) / 2,
                 (static_cast<double>(first.depths.size()) / width - 1) / 2};
    }
    notes.push_back(fmt::format(
        "depth images with replay.camera={:g},{:g},{:g},{:g} and replay.depth_scale={:g}",
        camera_.fx, camera_.fy, camera_.cx, camera_.cy, scale_));
  }

 private:
  RawFrame read_file(const FilePath& path) override {
    const DepthImage image = read_depth_png(path, scale_);
    if (std::exchange(width_, image.width) != image.width || rays_.size() != image.depths.size())
      rays_ = camera_.rays(image.width, image.height());
    return {{0, std::nullopt, Pose::Identity(), image.scan(rays_)}};
  }

  double scale_;
  Camera camera_;
  size_t width_ = 0;  // of the images that `rays_` are for
  Points rays_;
};

}  // namespace

bool has_scans(const FilePath& folder) { return !scan_files_of(folder).paths.empty(); }

std::unique_ptr<Log> open_scan_folder(const FilePath& folder, const LogOptions& options) {
  ScanFiles files = scan_files_of(folder);
  if (files.paths.empty())
    throw InputError(
        folder,
        "holds no scans (.pcd, .ply, .xyz, .las, .laz, .e57, or numbered .bin, .3d, "
        ".csv, .txt or .png), no bag, and no table named ranges, sightings, gps or tracks");
  if (extension_of(files.paths.front()) == ".png")
    return std::make_unique<DepthFolder>(files, options);
  return std::make_unique<ScanFolder>(std::move(files), options);
}

std::unique_ptr<Log> open_survey_log(const FilePath& path) {
  return std::make_unique<SurveyLog>(path);
}

}  // namespace cenote
