#include "cenote/drivers/bags/topic_names.hpp"

#include <fmt/core.h>

#include <numeric>

namespace cenote {

bool mentions(const std::string& name, std::initializer_list<const char*> words) {
  return std::ranges::any_of(
      words, [&](const char* word) { return lower_case(name).find(word) != std::string::npos; });
}

bool is_named(const Topic& topic, const std::string& name) {
  return topic.name == name || topic.name.substr(1) == name;
}

std::string folder_of(const std::string& topic) { return topic.substr(0, topic.rfind('/')); }

size_t shared_folders(const std::string& a, const std::string& b) {
  return std::count(a.begin(), std::ranges::mismatch(a, b).in1, '/');
}

bool is_named_as_odometry(const std::string& topic) {
  return mentions(topic, {"odom", "local_position/pose", "zed_node/pose"}) &&
         !mentions(topic, {"setpoint", "goal", "target"}) && !is_named_as_truth(topic);
}

bool is_named_as_truth(const std::string& topic) {
  return mentions(topic, {"truth", "/gt", "_gt", "mocap", "vicon"});
}

std::vector<size_t> topics_of_kind(const MessageStore& bag, MessageKind kind) {
  std::vector<size_t> found;
  for (size_t topic = 0; topic < bag.topics().size(); ++topic) {
    if (kind_of(bag.topics()[topic]) == kind) found.push_back(topic);
  }
  return found;
}

std::string listed(const MessageStore& bag, const std::vector<size_t>& topics) {
  std::string text;
  for (const size_t index : topics) {
    const Topic& topic = bag.topics()[index];
    text += fmt::format("\n  {} ({}, {} messages)", topic.name, topic.type, topic.count);
  }
  return text;
}

std::string all_listed(const MessageStore& bag) {
  std::vector<size_t> all(bag.topics().size());
  std::iota(all.begin(), all.end(), 0);
  return listed(bag, all);
}

}  // namespace cenote
