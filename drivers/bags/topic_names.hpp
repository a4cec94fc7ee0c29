#pragma once

#include "cenote/drivers/bags/ros_messages.hpp"

namespace cenote {

/// Whether the name holds any of the words, which are in lower case.
bool mentions(const std::string& name, std::initializer_list<const char*> words);
/// With or without its first slash.
bool is_named(const Topic& topic, const std::string& name);
/// All before the last slash.
std::string folder_of(const std::string& topic);
/// How many folders two topics have in common.
size_t shared_folders(const std::string& a, const std::string& b);

/// Whether a topic of plain poses says by its name that they are odometry, not goals or the truth.
bool is_named_as_odometry(const std::string& topic);
bool is_named_as_truth(const std::string& topic);

std::vector<size_t> topics_of_kind(const MessageStore& bag, MessageKind kind);
/// A line for each, for messages.
std::string listed(const MessageStore& bag, const std::vector<size_t>& topics);
std::string all_listed(const MessageStore& bag);

}  // namespace cenote
