#pragma once

#include <deque>

#include "cenote/team/internal/coordination/member.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote::team {

constexpr Basis kTestBasis{0.1, Motion::planar};

/// Members named m0, m1 and so on, each ranking below the last, whose clocks all differ.
class Meeting {
 public:
  explicit Meeting(size_t count, uint64_t seed = 0) : random_(seed, Stream::test) {
    for (size_t i = 0; i < count; ++i)
      members.emplace_back(Identity{member_id_from(random_.bits()), "m" + std::to_string(i),
                                    -static_cast<int32_t>(i)},
                           kTestBasis, TeamConfig(), Timing());
  }

  void run(double seconds) {
    constexpr double kStep = 0.5;
    for (const double end = now_ + seconds; now_ < end; now_ += kStep) {
      for (size_t from = 0; from < members.size(); ++from) {
        for (const Packet& packet : members[from].step(clock_of(from))) {
          for (size_t to = 0; to < members.size(); ++to) {
            if (hears(from, to) && random_.uniform() >= loss)
              members[to].receive(packet.bytes, clock_of(to));
          }
        }
      }
    }
  }

  SubmapId id_of(size_t member, uint32_t number) const {
    return {members[member].identity().id, number};
  }

  /// Submaps with no maps, 10 m apart along the member's own x. A start comes first.
  void drive(size_t member, uint32_t submaps) {
    uint32_t& next = driven_[member];
    for (const uint32_t end = next + submaps; next < end; ++next) {
      SubmapSummary summary{.id = id_of(member, next), .view_radius = 3};
      if (next > 0) {
        summary.previous = id_of(member, next - 1);
        summary.pose = level_pose({10, 0, 0}, 0);
        summary.travel = 10;
      }
      members[member].publish(summary);
    }
  }

  /// Says that submap `number` of the second lies at `pose` from that of the first.
  void match(size_t first, size_t second, uint32_t number, const Pose& pose,
             Match::Verdict verdict = Match::Verdict::fits, bool is_wide = false) {
    Match match{id_of(first, number), id_of(second, number), pose, verdict, is_wide};
    if (match.to < match.from) {
      std::swap(match.from, match.to);
      match.from_from_to = pose.inverse();
    }
    match.is_strong = is_wide;
    match.is_firm = verdict == Match::Verdict::fits;
    if (match.is_firm) match.modes = {{1, match.from_from_to, 1e3 * Matrix6::Identity()}};
    members[first].publish(match);
  }

  const Placed& placed(size_t member, uint32_t number, size_t as_seen_by = 0) const {
    return members[as_seen_by].layout().at(id_of(member, number));
  }

  std::deque<Member> members;
  std::function<bool(size_t, size_t)> hears = [](size_t, size_t) { return true; };
  double loss = 0;

 private:
  double clock_of(size_t member) const { return now_ + 1e4 * static_cast<double>(member); }

  Random random_;
  double now_ = 0;
  std::map<size_t, uint32_t> driven_;
};

}  // namespace cenote::team
