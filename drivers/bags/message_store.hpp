#pragma once

#include "cenote/drivers/bags/bag_file.hpp"

namespace cenote {

struct Message {
  std::shared_ptr<const std::string> owner;
  std::string_view data;
  Encoding encoding = Encoding::other;
  Nanoseconds log_time = 0;
};

/// Numbered messages by topic: those of a bag, or those that have just come over the network.
class MessageStore {
 public:
  virtual ~MessageStore() = default;

  /// The name that errors give it.
  virtual const FilePath& path() const = 0;
  /// The topics that have messages.
  virtual const std::vector<Topic>& topics() const = 0;
  std::string place_of(size_t topic, size_t index) const;

 protected:
  struct Slice {
    size_t first = 0;
    std::vector<Message> messages;
  };

 private:
  friend class TopicReader;
  virtual Slice slice_with(size_t topic, size_t index) = 0;
  virtual size_t start_for(size_t topic, Nanoseconds time) const = 0;
};

/// The messages of one topic, in the order in which they were logged.
class TopicReader {
 public:
  TopicReader(MessageStore& store, size_t topic) : store_(&store), topic_(topic) {}

  const Topic& topic() const { return store_->topics()[topic_]; }
  size_t size() const { return topic().count; }
  Message at(size_t index);
  /// An index before which every message was logged earlier than `time`.
  size_t start_for(Nanoseconds time) const { return store_->start_for(topic_, time); }
  /// The file, topic and message, for errors.
  std::string place_of(size_t index) const { return store_->place_of(topic_, index); }

 private:
  MessageStore* store_;
  size_t topic_;
  MessageStore::Slice held_;
};

}  // namespace cenote
