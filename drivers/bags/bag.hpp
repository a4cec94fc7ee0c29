#pragma once

#include <list>

#include "cenote/drivers/bags/bag_file.hpp"

namespace cenote {

struct Message {
  std::shared_ptr<const std::string> owner;
  std::string_view data;
  Encoding encoding = Encoding::other;
  Nanoseconds log_time = 0;
};

/// A ROS 1 bag, a ROS 2 bag or an MCAP file, or a folder of the parts of one.
class Bag {
 public:
  explicit Bag(FilePath path);

  const FilePath& path() const { return path_; }
  const std::string& format() const { return files_.front()->format; }
  /// Those that have messages, by name.
  const std::vector<Topic>& topics() const { return topics_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  friend class TopicReader;
  // The messages of one topic in one piece.
  struct Share {
    uint32_t file;
    uint32_t piece;
    size_t end;  // the count of the topic's messages up to and including these
  };

  void index_topics();
  std::shared_ptr<const Batch> batch_of(const Share& share);

  FilePath path_;
  std::vector<std::unique_ptr<BagFile>> files_;
  std::vector<Topic> topics_;
  std::vector<std::vector<Share>> shares_;  // by topic
  std::vector<std::string> warnings_;
  std::list<std::pair<const BagFile::Piece*, std::shared_ptr<const Batch>>> recent_;
};

/// The messages of one topic, in the order in which they were written.
class TopicReader {
 public:
  TopicReader(Bag& bag, size_t topic) : bag_(&bag), topic_(topic) {}

  const Topic& topic() const { return bag_->topics()[topic_]; }
  size_t size() const { return topic().count; }
  Message at(size_t index);
  /// An index before which every message was logged earlier than `time`.
  size_t start_for(Nanoseconds time) const;
  /// The file, topic and message, for errors.
  std::string place_of(size_t index) const;

 private:
  Bag* bag_;
  size_t topic_;
  size_t first_ = 0;
  std::vector<Message> held_;  // from `first_` on
};

/// By the first bytes of a file, or of the files in a folder.
bool is_bag(const FilePath& path);

}  // namespace cenote
