#pragma once

#include "cenote/team/internal/sharing/peer_table.hpp"

namespace cenote::team {

/// Every record that a member has, by author and in order, so that it can hand any of them on.
class RecordLog {
 public:
  uint32_t count_of(MemberId author) const;
  std::vector<Holding> holdings() const;

  /// Returns the records that now follow on with no gap. `now` (s) is when it was on the air.
  std::vector<Bytes> add(RecordMessage record_message, double now);

  /// What the neighbours lack and it falls to `member` to send: as the author, or else as the one
  /// with the highest id among those that have it and are heard. A record is taken to be on its way
  /// for `patience` (s) after it was last on the air.
  std::vector<RecordMessage> repairs(MemberId member, const PeerTable& peer_table, double now,
                                     double patience);

  void for_each(const std::function<void(MemberId author, const Bytes& record)>& visit) const;
  void archive(Archive& archive);

 private:
  struct Entry {
    Bytes record;
    double aired_at = -std::numeric_limits<double>::infinity();
  };
  struct Log {
    std::vector<Entry> entries;
    std::map<uint32_t, Entry> early;
  };

  std::map<MemberId, Log> logs_;
};

}  // namespace cenote::team
