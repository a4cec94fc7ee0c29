#pragma once

#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote::team {

/// The layout that a member goes by. A pose changes only when it is worth telling the others, so
/// all who have heard the leader draw the very same map.
class SharedLayout {
 public:
  const Layout& layout() const { return layout_; }
  /// The submaps whose poses came from the source, and are not this member's to change.
  const std::set<SubmapId>& pinned() const { return pinned_; }
  /// Counts this member's changes.
  uint32_t revision() const { return revision_; }
  MemberId source() const { return source_; }
  uint32_t revision_of_source() const { return revision_of_source_; }

  /// A change of source unpins everything, and asks for all of the new one's poses.
  void follow(MemberId source);
  void place_new(const SubmapDatabase& database);
  /// Takes those of its own solution that move the walls by more than `tolerance` voxels.
  void offer(const Layout& solved, double tolerance, double resolution);
  /// Returns whether it was news from the source.
  bool take(MemberId sender, const PoseBatch& batch);

  PoseBatch changes_since(uint32_t base) const;

  void archive(Archive& archive);

 private:
  void set(const Layout& changes);

  Layout layout_;
  std::map<SubmapId, uint32_t> changed_in_;
  std::set<SubmapId> pinned_;
  uint32_t revision_ = 0;
  MemberId source_ = 0;
  uint32_t revision_of_source_ = 0;
};

}  // namespace cenote::team
