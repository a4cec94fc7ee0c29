#pragma once

#include <list>

#include "cenote/drivers/bags/message_store.hpp"

namespace cenote {

/// A ROS 1 bag, a ROS 2 bag or an MCAP file, or a folder of the parts of one.
class Bag : public MessageStore {
 public:
  explicit Bag(FilePath path);

  const FilePath& path() const override { return path_; }
  const std::string& format() const { return files_.front()->format; }
  const std::vector<Topic>& topics() const override { return topics_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  // The messages of one topic in one piece.
  struct Share {
    uint32_t file;
    uint32_t piece;
    size_t end;  // the count of the topic's messages up to and including these
  };

  Slice slice_with(size_t topic, size_t index) override;
  size_t start_for(size_t topic, Nanoseconds time) const override;
  void index_topics();
  std::shared_ptr<const Batch> batch_of(const Share& share);

  FilePath path_;
  std::vector<std::unique_ptr<BagFile>> files_;
  std::vector<Topic> topics_;
  std::vector<std::vector<Share>> shares_;  // by topic
  std::vector<std::string> warnings_;
  std::list<std::pair<const BagFile::Piece*, std::shared_ptr<const Batch>>> recent_;
};

/// Judges by the first bytes of a file, or of the files in a folder.
bool is_bag(const FilePath& path);

}  // namespace cenote
