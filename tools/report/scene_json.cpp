#include "cenote/tools/report/scene_json.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/results/surfels.hpp"
#include "cenote/segslam/internal/submaps/verdicts.hpp"
#include "cenote/tools/report/assets.hpp"
#include "cenote/tools/report/map_picture.hpp"

namespace cenote {
namespace {

std::string base64_of(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  char* next = text.data();
  for (size_t first = 0; first < bytes.size(); first += 3) {
    uint32_t group = 0;
    for (size_t i = first; i < first + 3; ++i)
      group = group << 8 | (i < bytes.size() ? static_cast<uint8_t>(bytes[i]) : 0);
    for (size_t digit = 0; digit < 4 && first + digit <= bytes.size(); ++digit)
      *next++ = kDigits[group >> (18 - 6 * digit) & 63];
  }
  return text;
}

// Rows of single-precision numbers. Positions are from the scene's origin, which keeps them exact.
class FloatRows {
 public:
  explicit FloatRows(const Vector3& origin = Vector3::Zero()) : origin_(origin) {}

  FloatRows& number(double value) {
    put(bytes_, static_cast<float>(value));
    return *this;
  }
  FloatRows& position(const Vector3& point) {
    for (const double part : Vector3(point - origin_)) number(part);
    return *this;
  }
  std::string text() const { return base64_of(bytes_); }

 private:
  Vector3 origin_;
  std::string bytes_;
};

class SceneWriter {
 public:
  explicit SceneWriter(const Scene& scene) : scene_(scene), estimate_(scene.tracks.back().poses) {
    Box bounds = scene.map.bounds();
    if (bounds.isEmpty() && !estimate_.empty()) bounds.extend(estimate_.front().pose.translation());
    if (!bounds.isEmpty()) origin_.head<2>() = bounds.center().head<2>().array().round();
  }

  // The surfels' bytes, for which `facts` leaves room.
  std::string places;
  std::string normals;

  Facts facts() {
    Facts summary = scene_.summary;
    if (std::ranges::count(summary, "warnings", &Fact::key) == 0) append(summary, diagnostics());
    return {{"title", scene_.title},
            {"running", scene_.is_running},
            {"summary", summary},
            {"scans", scene_.scans()},
            {"surfels", surfels()},
            {"tracks", tracks()},
            {"segments", Fact::Numbers(scene_.segment_starts.begin(), scene_.segment_starts.end())},
            {"closures", closures()},
            {"verdicts", verdicts()},
            {"moments", moments()},
            {"decisions", decisions()},
            {"samples", scene_.map_samples},
            {"submaps", submaps()},
            {"corrections", corrections()},
            {"landmarks", landmarks()},
            {"backdrop", backdrop()},
            {"origin", list_of(origin_)},
            {"revision", scene_.revision},
            {"takes_commands", scene_.takes_commands},
            {"goals", goals()},
            {"areas", areas()},
            {"appeared", changed(&MapChange::appeared)},
            {"gone", changed(&MapChange::gone)},
            {"entropy", entropy()},
            {"update_ms", slowest_of(scene_.update_ms)},
            {"plan_ms", slowest_of(scene_.plan_ms)}};
  }

 private:
  double scan_at(double time) const {
    return static_cast<double>(
        std::ranges::lower_bound(estimate_, time - 1e-6, {}, &StampedPose::time) -
        estimate_.begin());
  }

  // Twelve bytes each: x, y, z and the first scan as shares of their ranges, and then the normal.
  Facts surfels() {
    const Surfels all = surfels_of(scene_, scene_.is_running ? 200'000 : 900'000);
    Box box;
    for (const Surfel& disc : all.discs) box.extend(disc.position);
    if (box.isEmpty()) box.extend(origin_);
    const Vector3 size = box.sizes().cwiseMax(all.spacing);
    for (const Surfel& disc : all.discs) {
      const auto add_share = [&](double share) {
        put(places, static_cast<uint16_t>(std::lround(UINT16_MAX * share)));
      };
      for (const double share : Vector3((disc.position - box.min()).cwiseQuotient(size)))
        add_share(share);
      add_share(static_cast<double>(disc.first_scan) /
                static_cast<double>(std::max<size_t>(scene_.scans(), 1)));
      for (const float part : disc.normal)
        put(normals, static_cast<int8_t>(std::lround(INT8_MAX * part)));
      put(normals, static_cast<int8_t>(disc.is_two_sided ? INT8_MAX : 0));
    }
    return {{"corner", list_of(Vector3(box.min() - origin_))},
            {"size", list_of(size)},
            {"spacing", all.spacing},
            {"places", std::string()},
            {"normals", std::string()}};
  }

  // Rows of x, y, z, scan and seconds.
  std::vector<Facts> tracks() const {
    constexpr size_t kMostPoses = 20'000;
    std::vector<Facts> all;
    for (const auto& [label, poses, is_teammate] : scene_.tracks) {
      FloatRows rows(origin_);
      const size_t count = std::min(poses.size(), kMostPoses);
      for (size_t row = 0; row < count; ++row) {
        const size_t i = row * (poses.size() - 1) / std::max<size_t>(count - 1, 1);
        rows.position(poses[i].pose.translation())
            .number(is_teammate || &poses == &estimate_ ? static_cast<double>(i)
                                                        : scan_at(poses[i].time))
            .number(poses[i].time - poses[0].time);
      }
      all.push_back({{"label", label}, {"rows", rows.text()}});
      if (is_teammate) all.back().emplace_back("colour", teammate_colour(all.size() - 1));
    }
    return all;
  }

  // Rows of both ends and the scan.
  std::string closures() const {
    FloatRows rows(origin_);
    for (const Closure& each : scene_.closures) {
      if (each.refusal.empty() && std::max(each.scan, each.earlier_scan) < estimate_.size())
        rows.position(estimate_[each.earlier_scan].pose.translation())
            .position(estimate_[each.scan].pose.translation())
            .number(static_cast<double>(each.scan));
    }
    for (size_t i = 0; i + 1 < scene_.joins.size(); i += 2)
      rows.position(scene_.joins[i])
          .position(scene_.joins[i + 1])
          .number(static_cast<double>(scene_.scans()) - 1);
    return rows.text();
  }

  // On the closures that the filter carried as hypotheses, and then dropped.
  std::vector<Facts> verdicts() const {
    std::vector<Facts> all;
    for (const Closure& each : scene_.closures) {
      const bool was_carried = each.refusal == kNotBorneOut || each.refusal == kContradicted ||
                               each.refusal == kUndecided || each.refusal == kWithdrawn;
      if (was_carried)
        all.push_back({{"scan", each.scan},
                       {"text", fmt::format("the place of scan {}, {:.1f} m off: {}",
                                            each.earlier_scan, each.correction, each.refusal)}});
    }
    return all;
  }

  std::vector<Facts> submaps() const {
    std::vector<Facts> all;
    for (const auto& [label, position, state] : scene_.submaps)
      all.push_back({{"label", label},
                     {"place", FloatRows(origin_).position(position).text()},
                     {"state", state}});
    return all;
  }

  std::vector<Facts> landmarks() const {
    std::vector<Facts> all;
    for (const Landmark& each : scene_.landmarks) {
      if (each.is_in_map)
        all.push_back({{"id", each.id},
                       {"place", FloatRows(origin_).position(each.position).text()},
                       {"position", list_of(each.position)}});
    }
    return all;
  }

  std::vector<Facts> goals() const {
    std::vector<Facts> all;
    for (const GoalReport& each : scene_.goals)
      all.push_back({{"place", FloatRows(origin_).position(each.position).text()},
                     {"outcome", name_of(each.outcome)},
                     {"reason", each.reason}});
    return all;
  }

  // Rows of two corners.
  std::string areas() const {
    FloatRows rows(origin_);
    for (const Box& each : scene_.areas) rows.position(each.min()).position(each.max());
    return rows.text();
  }

  std::string changed(std::vector<Vector3> MapChange::*kind) const {
    constexpr size_t kMostVoxels = 2000;  // of one change
    FloatRows rows(origin_);
    for (const MapChange& change : scene_.changes) {
      for (const Vector3& voxel : strided(change.*kind, kMostVoxels)) rows.position(voxel);
    }
    return rows.text();
  }

  // It lies just under the lowest part of the track.
  Facts backdrop() const {
    if (!scene_.backdrop) return {};
    double height = estimate_.empty() ? 0 : kMaxCoordinate;
    for (const StampedPose& each : estimate_) height = std::min(height, each.pose(2, 3));
    FloatRows corners(origin_);
    for (const Eigen::Vector2d& each : scene_.backdrop->corners)
      corners.position({each.x(), each.y(), height - 1});
    return {{"png", base64_of(scene_.backdrop->png)}, {"corners", corners.text()}};
  }

  std::vector<Facts> corrections() const {
    std::vector<Facts> all;
    for (const std::string& text : scene_.corrections) all.push_back({{"text", text}});
    return all;
  }

  std::vector<Facts> moments() const {
    std::vector<Facts> all;
    for (const Moment& each : scene_.moments) {
      if (each.scan >= estimate_.size()) break;
      const auto placed = [&](const Points& points) {
        FloatRows rows(origin_);
        for (const Point& point : points)
          rows.position(estimate_[each.scan].pose * point.cast<double>());
        return rows.text();
      };
      all.push_back({{"scan", each.scan},
                     {"particles", placed(each.particles)},
                     {"rivals", placed(each.rivals)},
                     {"tree", placed(each.tree)},
                     {"path", placed(each.path)},
                     {"frontiers", placed(each.frontiers)}});
    }
    return all;
  }

  std::vector<Facts> decisions() const {
    std::vector<Facts> all;
    if (estimate_.empty()) return all;
    for (const Decision& each : strided(scene_.decisions, 5000))
      all.push_back({{"scan", scan_at(estimate_[0].time + each.time) - 1},
                     {"action", each.action},
                     {"reason", each.reason},
                     {"votes", list_of(each.votes)}});
    return all;
  }

  // This and the next are rows of a scan and a value.
  std::string entropy() const {
    FloatRows rows;
    for (const MapGrowth& each : scene_.growth)
      rows.number(static_cast<double>(each.scan)).number(each.map.entropy_bits);
    return rows.text();
  }

  std::string slowest_of(const std::vector<double>& times) const {
    constexpr size_t kMostRows = 200;
    const size_t stride = times.size() / kMostRows + 1;
    const double skipped =
        static_cast<double>(estimate_.size()) - static_cast<double>(times.size());
    FloatRows rows;
    for (size_t first = 0; first < times.size(); first += stride)
      rows.number(skipped + static_cast<double>(first))
          .number(std::ranges::max(
              std::span(times).subspan(first, std::min(stride, times.size() - first))));
    return rows.text();
  }

  const Scene& scene_;
  const Trajectory& estimate_;
  Vector3 origin_ = Vector3::Zero();
};

}  // namespace

std::string scene_json(const Scene& scene) {
  SceneWriter writer(scene);
  std::string safe;
  for (const char letter : json_of(writer.facts()))
    letter == '<' ? safe += "\\u003c" : safe += letter;
  // These are most of the page, and need no escaping, which would take longer than all the rest.
  for (const auto& [key, bytes] :
       {std::pair("normals", &writer.normals), {"places", &writer.places}}) {
    const std::string start = in_quotes(key) + ": \"";
    safe.insert(safe.find(start) + start.size(), base64_of(*bytes));
  }
  return safe;
}

// The scene goes in last, so that nothing in it is taken for a marker.
std::string report_page(const std::optional<std::string>& scene_json) {
  std::string page(asset_page());
  const auto fill = [&](std::string_view marker, std::string_view text) {
    page.replace(page.rfind(marker), marker.size(), text);
  };
  fill("/*STYLE*/", asset_style());
  fill("/*SCRIPT*/", asset_script());
  fill("/*SCENE*/", scene_json ? std::string_view(*scene_json) : "null");
  return page;
}

}  // namespace cenote
