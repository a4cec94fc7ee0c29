#pragma once

#include <compare>
#include <variant>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/mode.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/match/internal/place_signature.hpp"

namespace cenote::team {

// What members tell each other once and for all. A record never changes, and a pose in one is
// always relative to a submap, so that it outlives every loop closure.

/// Drawn at random each time a member starts, since a counter would repeat after a crash.
using MemberId = uint64_t;
using Bytes = std::shared_ptr<const std::string>;

struct SubmapId {
  MemberId author = 0;
  uint32_t number = 0;

  auto operator<=>(const SubmapId&) const = default;
};

/// Stands for the frame that surveyed priors are given in.
constexpr SubmapId kWorld;

MemberId member_id_from(uint64_t random_bits);
/// The id as a UUID of RFC 9562's version 8.
std::string uuid_of(const SubmapId& id);

/// Each member's first record.
struct MemberInfo {
  std::string name;
  int32_t priority = 0;
};

/// A submap without its map. A robot's start is one too, and never gets a map.
struct SubmapSummary {
  SubmapId id;
  std::optional<SubmapId> previous = {};  ///< none at the start, or after a loss of tracking
  Pose pose = Pose::Identity();           ///< from that one, or else in its robot's own frame
  float travel = 0;                       ///< m from that one
  Points path = {Point::Zero()};          ///< a few places of the robot in it
  float view_radius = 0;                  ///< m within which two places share much of their view
  PlaceSignature signature = {};
};

struct Contents {
  SubmapId id;
  Bytes cells;
};

/// What one robot has measured between two of its own submaps.
struct Link {
  SubmapId from;
  SubmapId to;
  Mode mode;
  /// It sums up that robot's whole graph, and replaces whatever `to` hung from before.
  bool is_condensed = false;
};

/// An attempt to find one submap in another. Failures are shared too, so that nobody repeats them.
struct Match {
  enum class Verdict { fits, conflicts, too_little_overlap, unrecognised };

  SubmapId from;
  SubmapId to;
  Pose from_from_to = Pose::Identity();  ///< where it was tried
  Verdict verdict = Verdict::unrecognised;
  bool is_wide = false;          ///< it was searched for everywhere
  bool is_firm = false;          ///< there is one mode, held in every direction
  bool is_strong = false;        ///< most of the two overlap, with hardly any conflict
  std::vector<Mode> modes = {};  ///< heaviest first

  const Pose& outcome() const { return modes.empty() ? from_from_to : modes.front().from_from_to; }
};

struct Correction {
  enum class Kind {
    prior,     ///< `submap` is at `pose` in the world
    removal,   ///< of the map and the matches of `submap`
    ban,       ///< `other` is not at `pose` from `submap`
    reversal,  ///< of the corrections numbered `undone`
  };

  Kind kind = Kind::prior;
  uint32_t number = 0;  ///< above all that its author knew of; zero for a robot's known start
  SubmapId submap = {};
  SubmapId other = {};
  Pose pose = Pose::Identity();
  double sigma = 0;  ///< m
  uint32_t undone = 0;
  std::string text = {};  ///< as the operator gave it
};

/// The ranges and landmarks of the stretch between the middles of two submaps, or of one that a
/// single submap carries. Positions are in the frame of `to`, and times on the robot's clock.
struct ReadingBatch {
  struct Waypoint {
    double time = 0;
    Point position = Point::Zero();
  };
  struct Visit {
    Sighting mean;
    uint32_t sightings = 0;
  };

  SubmapId from;
  SubmapId to;
  Pose from_from_to = Pose::Identity();
  Vector6 drift = Vector6::Zero();   ///< the variances that tracking has gathered on the way
  std::vector<Waypoint> track = {};  ///< in order of time, and never empty
  std::vector<RadioRange> ranges = {};
  std::vector<Visit> visits = {};
};

using Record =
    std::variant<MemberInfo, SubmapSummary, Contents, Link, Match, Correction, ReadingBatch>;

// Loading checks every value, and throws `InputError`.
void transfer(Archive& archive, SubmapId& id);
void transfer(Archive& archive, Record& record);
/// Stores a pose in 40 bytes.
void transfer_briefly(Archive& archive, Pose& pose);
/// A few points near a submap.
void transfer_nearby(Archive& archive, Points& points);

bool is_valid_name(const std::string& name);

/// Loads the alternative that was saved.
template <typename... Kinds, typename Transfer>
void transfer_any(Archive& archive, std::variant<Kinds...>& value, Transfer&& transfer_held) {
  auto index = static_cast<uint8_t>(value.index());
  archive(index);
  archive.require(index < sizeof...(Kinds), "its kind");
  if (archive.is_loading()) value = std::array{std::variant<Kinds...>(Kinds())...}[index];
  std::visit(transfer_held, value);
}

std::string bytes_of(const std::function<void(Archive&)>& save);
/// `name` is for messages.
void read_from(std::string_view bytes, const char* name, const std::function<void(Archive&)>& load,
               uint32_t version = Archive::kNewestVersion);

}  // namespace cenote::team
