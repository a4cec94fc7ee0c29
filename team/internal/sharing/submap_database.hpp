#pragma once

#include "cenote/team/internal/sharing/records.hpp"
#include "cenote/team/internal/sharing/team_config.hpp"

namespace cenote::team {

using SubmapPair = std::pair<SubmapId, SubmapId>;  ///< the lesser first

/// The submaps, constraints and corrections of all records so far, in whatever order they came.
struct SubmapDatabase {
  std::map<MemberId, MemberInfo> members;
  std::map<SubmapId, SubmapSummary> summaries;
  std::map<SubmapId, Bytes> contents;
  std::map<SubmapPair, Link> closures;
  std::map<SubmapId, Link> condensed;                ///< by the submap that hangs from it
  std::map<SubmapPair, std::vector<Match>> matches;  ///< at most one for each place
  /// By their submaps and their first time. They are large, and each solve takes a copy of this.
  std::map<std::pair<SubmapId, double>, std::shared_ptr<const ReadingBatch>> reading_batches;
  /// The operator's corrections in order, without those that have been undone.
  std::vector<Correction> corrections;

  void add(MemberId author, Record record, double resolution);

  bool is_removed(const SubmapId& id) const { return removed_.contains(id); }
  /// Whether its map is here and may be used.
  bool has_map(const SubmapId& id) const {
    return contents.contains(id) && summaries.contains(id) && !is_removed(id);
  }
  uint32_t next_correction() const { return last_correction_ + 1; }
  int32_t priority_of(MemberId member) const;
  std::string name_of(MemberId member) const;
  /// Such as scout/12.
  std::string label_of(const SubmapId& id) const;

  /// Whether the pair has been tried about there, so that trying again would tell nothing new.
  bool was_tried(const SubmapPair& pair, const Pose& from_from_to, double resolution) const;
  bool was_searched(const SubmapPair& pair) const { return searched_.contains(pair); }

 private:
  void take(Match match, double resolution);
  void take(Correction correction);

  std::set<SubmapId> removed_;
  std::set<SubmapPair> searched_;
  std::set<uint32_t> undone_;
  uint32_t last_correction_ = 0;
};

/// The least distance (m) between the robots' paths in two submaps.
double gap_between(const SubmapSummary& from, const SubmapSummary& to, const Pose& from_from_to);
/// The gap below which two submaps are likely to share much.
double overlapping_gap(const SubmapSummary& one, const SubmapSummary& other);

}  // namespace cenote::team
