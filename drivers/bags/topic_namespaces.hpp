#pragma once

#include "cenote/drivers/bags/message_store.hpp"

namespace cenote {

// Robots that share a bag or a network each have their own /tf, such as /robot1/tf, and their
// frames often have the same names.

/// The topics of transforms that go with a topic of scans: those in the innermost namespace around
/// it. A topic in no namespace also takes those of the only namespace that has any.
std::vector<size_t> tf_topics_for(const MessageStore& bag, const std::string& scans);

/// The innermost namespace around a topic that has transforms, with a slash at each end.
std::string namespace_for(const MessageStore& bag, const std::string& topic);

/// Whether the topic belongs to a robot other than that of the scans, where robots share one /tf.
/// It does if either of the two has a twin in the namespace of the other.
bool is_of_another_robot(const MessageStore& bag, const std::string& topic,
                         const std::string& scans);

}  // namespace cenote
