#include "cenote/drivers/bags/topic_namespaces.hpp"

#include <set>

#include "cenote/drivers/bags/ros_messages.hpp"

namespace cenote {
namespace {

std::string namespace_of(const std::string& topic) {
  const std::string name = topic.starts_with('/') ? topic : "/" + topic;
  return name.substr(0, name.rfind('/') + 1);
}

template <typename IsCounted>
std::optional<std::string> innermost_around(const MessageStore& bag, const std::string& topic,
                                            IsCounted&& is_counted) {
  std::set<std::string> all;
  for (const Topic& each : bag.topics()) {
    if (kind_of(each) == MessageKind::transforms && is_counted(each))
      all.insert(namespace_of(each.name));
  }
  for (auto each = all.rbegin(); each != all.rend(); ++each) {
    if (namespace_of(topic).starts_with(*each)) return *each;
  }
  return std::nullopt;
}

}  // namespace

std::vector<size_t> tf_topics_for(const MessageStore& bag, const std::string& scans) {
  std::vector<size_t> all;
  std::set<std::string> namespaces;
  for (size_t i = 0; i < bag.topics().size(); ++i) {
    if (kind_of(bag.topics()[i]) != MessageKind::transforms) continue;
    all.push_back(i);
    namespaces.insert(namespace_of(bag.topics()[i].name));
  }
  if (namespaces.size() == 1 && namespace_of(scans) == "/") return all;
  // A robot may keep only one of the two kinds in its namespace.
  std::erase_if(all, [&](size_t index) {
    const Topic& topic = bag.topics()[index];
    const auto is_same_kind = [&](const Topic& other) {
      return other.name.ends_with("static") == topic.name.ends_with("static");
    };
    return innermost_around(bag, scans, is_same_kind) != namespace_of(topic.name);
  });
  return all;
}

std::string namespace_for(const MessageStore& bag, const std::string& topic) {
  return innermost_around(bag, topic, [](const Topic&) { return true; }).value_or("/");
}

bool is_of_another_robot(const MessageStore& bag, const std::string& topic,
                         const std::string& scans) {
  const size_t shared = std::ranges::mismatch(topic, scans).in1 - topic.begin();
  const size_t topic_end = topic.find('/', shared);
  const size_t scans_end = scans.find('/', shared);
  if (topic_end == std::string::npos || scans_end == std::string::npos) return false;
  const auto exists = [&](const std::string& name) {
    return std::ranges::count(bag.topics(), name, &Topic::name) > 0;
  };
  return exists(topic.substr(0, topic_end) + scans.substr(scans_end)) ||
         exists(scans.substr(0, scans_end) + topic.substr(topic_end));
}

}  // namespace cenote
