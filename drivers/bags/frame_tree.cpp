#include "cenote/drivers/bags/frame_tree.hpp"

namespace cenote {

FrameTree::FrameTree(MessageStore& bag, const std::vector<size_t>& topics, Nanoseconds start) {
  constexpr size_t kMostStaticMessages = 1000;  // Some bags repeat theirs with every scan.
  for (const size_t topic : topics) {
    TopicReader reader(bag, topic);
    const bool is_static = reader.topic().name.ends_with("static");
    const size_t first =
        is_static ? 0 : std::min(reader.start_for(start - kLoggingSpread), reader.size() - 1);
    const Nanoseconds from = std::max(start, reader.at(first).log_time);
    for (size_t i = first; i < reader.size(); ++i) {
      if (is_static ? i == kMostStaticMessages : reader.at(i).log_time - from > kLoggingSpread)
        break;
      for (const auto& [header, child, pose, is_lost] : decoded(reader, i, decode_transforms)) {
        if (!is_static && joints_.contains(child)) continue;
        // A joint that would close a ring is left out.
        if (std::ranges::count(lineage(header.frame), child) > 0) continue;
        joints_[child] = {header.frame, pose,
                          is_static ? std::nullopt : std::optional(PoseFeed({bag, topic}, child))};
      }
    }
  }
}

std::vector<std::string> FrameTree::lineage(const std::string& frame) const {
  std::vector<std::string> frames{frame};
  for (auto joint = joints_.find(frame); joint != joints_.end();
       joint = joints_.find(frames.back()))
    frames.push_back(joint->second.parent);
  return frames;
}

std::vector<std::string> FrameTree::descendants(const std::string& frame) const {
  std::vector<std::string> frames{frame};
  for (size_t i = 0; i < frames.size(); ++i) {
    for (const auto& [child, joint] : joints_) {
      if (joint.parent == frames[i]) frames.push_back(child);
    }
  }
  return {frames.begin() + 1, frames.end()};
}

bool FrameTree::moves(const std::string& frame) const {
  return joints_.contains(frame) && joints_.at(frame).feed;
}

std::optional<PoseFeed> FrameTree::feed_of(const std::string& frame) const {
  return moves(frame) ? joints_.at(frame).feed : std::nullopt;
}

Pose FrameTree::between(const std::string& target, const std::string& source, Nanoseconds stamp,
                        Nanoseconds log_time) {
  std::array lineages{lineage(target), lineage(source)};
  while (!lineages[0].empty() && !lineages[1].empty() && lineages[0].back() == lineages[1].back()) {
    for (std::vector<std::string>& frames : lineages) frames.pop_back();
  }
  const auto common_from = [&](const std::vector<std::string>& frames) {
    Pose pose = Pose::Identity();
    for (const std::string& frame : frames) {
      Joint& joint = joints_.at(frame);
      pose =
          (joint.feed ? joint.feed->at(stamp, log_time).value_or(joint.first) : joint.first) * pose;
    }
    return pose;
  };
  return common_from(lineages[0]).inverse() * common_from(lineages[1]);
}

}  // namespace cenote
