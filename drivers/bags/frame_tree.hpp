#pragma once

#include "cenote/drivers/bags/pose_feed.hpp"

namespace cenote {

/// The tf tree on some of a bag's topics: every static transform, and those that move around the
/// time `start`.
class FrameTree {
 public:
  FrameTree(MessageStore& bag, const std::vector<size_t>& topics, Nanoseconds start);

  /// The frame, its parent, and so on up to the root.
  std::vector<std::string> lineage(const std::string& frame) const;
  /// All below the frame, each after its parent.
  std::vector<std::string> descendants(const std::string& frame) const;
  bool joins(const std::string& a, const std::string& b) const {
    return lineage(a).back() == lineage(b).back();
  }
  /// Whether the frame moves in its parent.
  bool moves(const std::string& frame) const;
  /// The frame's own feed, if it moves.
  std::optional<PoseFeed> feed_of(const std::string& frame) const;

  /// The two frames must be joined. A joint with no news keeps the pose that it first had.
  Pose between(const std::string& target, const std::string& source, Nanoseconds stamp,
               Nanoseconds log_time);

 private:
  struct Joint {
    std::string parent;
    Pose first;
    std::optional<PoseFeed> feed;
  };

  std::map<std::string, Joint> joints_;  // by child
};

}  // namespace cenote
