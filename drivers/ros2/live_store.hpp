#pragma once

#include <deque>
#include <set>

#include "cenote/drivers/files/log.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"

namespace cenote {

/// Subscribes to whatever a bag's reader could use, with the QoS that it is offered with, and keeps
/// the last few seconds of it. A message that has been let go of reads as the oldest that has not.
class LiveStore : public MessageStore {
 public:
  /// Of plain poses, it takes only the topic of odometry in `options`, and those named as odometry.
  LiveStore(RosNode& node, const LogOptions& options);

  const FilePath& path() const override { return name_; }
  const std::vector<Topic>& topics() const override { return topics_; }

  /// Takes in new topics and messages.
  void poll();
  /// Whether a topic has been offered, but has yet to send anything.
  bool awaits_messages() const;
  /// It rises whenever a topic sends its first message, or a static transform comes.
  size_t revision() const { return revision_; }
  /// Listens to no other topics of scans, unless `topics` is empty.
  void allow_only_scans_on(std::set<std::string> topics) { allowed_scans_ = std::move(topics); }
  /// Stops listening to the topics of scans that have sent something and are not among these.
  void drop_scans_other_than(const std::vector<std::string>& topics);
  /// All but static transforms, and the last message of each topic.
  void forget_before(Nanoseconds log_time);

 private:
  struct Source {
    Channel channel;
    Endpoint reader;
    std::optional<size_t> topic = std::nullopt;  // once it has a message
  };

  Slice slice_with(size_t topic, size_t index) override;
  size_t start_for(size_t topic, Nanoseconds time) const override;
  void consider(Channel offer);
  bool is_unwanted(const Channel& channel) const;
  void forget_before(size_t topic, Nanoseconds log_time);

  RosNode& node_;
  std::string odometry_topic_;
  std::set<std::string> reading_topics_;  // and the camera's, which are wanted whatever their types
  FilePath name_;
  std::vector<Source> sources_;
  std::vector<Topic> topics_;
  std::vector<std::deque<Message>> kept_;  // by topic
  std::set<std::string> allowed_scans_;
  std::set<std::string> dropped_scans_;
  size_t revision_ = 0;
};

}  // namespace cenote
