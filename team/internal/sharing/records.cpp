#include "cenote/team/internal/sharing/records.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/match/internal/mixture_fit.hpp"

namespace cenote::team {
namespace {

constexpr double kFarthestNearby = 1e5;  // m

// The information goes as its root, so that no bytes can make it indefinite.
void transfer_mode(Archive& archive, Mode& mode) {
  constexpr float kStiffest = 1e6;
  auto weight = static_cast<float>(mode.weight);
  Eigen::Matrix<float, 6, 6> root = square_root_of(mode.information).cast<float>();
  archive(weight);
  transfer_briefly(archive, mode.from_from_to);
  for (int row = 0; row < 6; ++row) {
    for (int column = 0; column <= row; ++column) {
      archive(root(row, column));
      archive.require(std::abs(root(column, row) = root(row, column)) <= kStiffest, "a covariance");
    }
  }
  archive.require(weight > 0 && weight <= 1, "a weight");
  mode.weight = weight;
  mode.information = root.cast<double>() * root.cast<double>();
}

void transfer_record(Archive& archive, MemberInfo& introduction) {
  archive(introduction.name, introduction.priority);
  archive.require(is_valid_name(introduction.name), "a name");
}

void transfer_record(Archive& archive, SubmapSummary& summary) {
  archive(summary.id, summary.previous, summary.travel, summary.view_radius);
  transfer_briefly(archive, summary.pose);
  transfer_nearby(archive, summary.path);
  archive.bytes(summary.signature.data(), summary.signature.size());
  const auto is_length = [](float metres) { return metres >= 0 && metres <= kMaxCoordinate; };
  archive.require(!summary.path.empty() && is_length(summary.travel) &&
                      is_length(summary.view_radius) && summary.previous != summary.id,
                  "a submap");
}

void transfer_record(Archive& archive, Contents& contents) {
  std::string cells = contents.cells ? *contents.cells : "";
  archive(contents.id, cells);
  contents.cells = std::make_shared<const std::string>(std::move(cells));
}

void transfer_record(Archive& archive, Link& link) {
  archive(link.from, link.to, link.is_condensed);
  transfer_mode(archive, link.mode);
}

void transfer_record(Archive& archive, Match& match) {
  archive(match.from, match.to, match.is_wide, match.is_firm, match.is_strong);
  archive.choice(match.verdict, Match::Verdict::unrecognised);
  transfer_briefly(archive, match.from_from_to);
  archive.each(match.modes, [&](Mode& mode) {
    archive.require(match.modes.size() <= kMostModes, "a match");
    transfer_mode(archive, mode);
  });
  archive.require(
      match.from < match.to && match.modes.empty() == (match.verdict != Match::Verdict::fits),
      "a match");
}

void transfer_record(Archive& archive, Correction& correction) {
  constexpr size_t kLongestText = 300;
  archive.choice(correction.kind, Correction::Kind::reversal);
  archive(correction.number, correction.submap, correction.other, correction.sigma,
          correction.undone, correction.text);
  transfer_briefly(archive, correction.pose);
  const bool has_sigma = correction.sigma >= 1e-5 && correction.sigma <= kFarthestNearby;
  archive.require((has_sigma || correction.kind != Correction::Kind::prior) &&
                      correction.text.size() <= kLongestText && correction.number < INT32_MAX,
                  "a correction");
}

void transfer_record(Archive& archive, ReadingBatch& reading_batches) {
  auto& [from, to, from_from_to, drift, track, ranges, visits] = reading_batches;
  archive(from, to, drift, ranges);
  transfer_briefly(archive, from_from_to);
  archive.each(track, [&](ReadingBatch::Waypoint& each) {
    archive(each.time, each.position);
    archive.require(std::abs(each.time) <= 1e12 && each.position.norm() <= kFarthestNearby,
                    "a waypoint");
  });
  archive.each(visits, [&](ReadingBatch::Visit& each) { archive(each.mean, each.sightings); });
  archive.require(!track.empty() &&
                      std::ranges::is_sorted(track, {}, &ReadingBatch::Waypoint::time) &&
                      (drift.array() >= 0 && drift.array() <= 1e12).all(),
                  "a stretch of ranges and landmarks");
}

}  // namespace

MemberId member_id_from(uint64_t random_bits) { return (random_bits & ~uint64_t{0xf000}) | 0x8000; }

std::string uuid_of(const SubmapId& id) {
  return fmt::format("{:08x}-{:04x}-{:04x}-8000-{:012x}", id.author >> 32, id.author >> 16 & 0xffff,
                     id.author & 0xffff, id.number);
}

bool is_valid_name(const std::string& name) {
  const auto is_allowed = [](unsigned char letter) {
    return letter < 128 && (std::isalnum(letter) != 0 || letter == '_');
  };
  return !name.empty() && name.size() <= 64 && std::ranges::all_of(name, is_allowed);
}

void transfer(Archive& archive, SubmapId& id) { archive(id.author, id.number); }

void transfer(Archive& archive, Record& record) {
  transfer_any(archive, record, [&](auto& held) { transfer_record(archive, held); });
}

void transfer_briefly(Archive& archive, Pose& pose) {
  Vector3 position = pose.translation();
  Eigen::Vector4f turn = Eigen::Quaterniond(pose.linear()).coeffs().cast<float>();
  archive(position, turn);
  if (!archive.is_loading()) return;
  archive.require(is_on_earth(position) && std::abs(turn.norm() - 1) < 0.01F, "a pose");
  pose = Eigen::Translation3d(position) * Eigen::Quaterniond(turn.cast<double>()).normalized();
}

void transfer_nearby(Archive& archive, Points& points) {
  constexpr size_t kMostPoints = 64;
  archive.each(points, [&](Point& point) {
    archive(point);
    archive.require(points.size() <= kMostPoints && point.norm() <= kFarthestNearby, "a place");
  });
}

std::string bytes_of(const std::function<void(Archive&)>& save) {
  std::string bytes;
  Archive archive =
      Archive::saving([&](std::span<const char> part) { bytes.append(part.data(), part.size()); });
  save(archive);
  archive.flush();
  return bytes;
}

void read_from(std::string_view bytes, const char* name, const std::function<void(Archive&)>& load,
               uint32_t version) {
  const auto source = [&](std::span<char> out) {
    const size_t count = bytes.copy(out.data(), out.size());
    bytes.remove_prefix(count);
    return count;
  };
  Archive archive = Archive::loading(source, version, name);
  load(archive);
}

}  // namespace cenote::team
