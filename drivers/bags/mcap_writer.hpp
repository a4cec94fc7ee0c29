#pragma once

#include "cenote/drivers/bags/bag_file.hpp"
#include "cenote/drivers/bags/mcap.hpp"

namespace cenote {

/// Writes an indexed ROS 2 MCAP file in zstd chunks. If it is never closed, the chunks so far can
/// still be read.
class McapWriter {
 public:
  explicit McapWriter(const FilePath& path);

  /// `definition` is in ROS 2's .msg form, with those of its fields' types after it.
  uint16_t add_channel(const std::string& topic, const std::string& type,
                       const std::string& definition, const std::string& qos_profiles = {});
  void write(uint16_t channel, Nanoseconds time, std::string_view cdr);
  void close();

 private:
  void write_chunk();

  OutputFile file_;
  std::string schemas_;
  std::string channels_;
  std::string chunk_indexes_;
  std::vector<uint64_t> counts_;  // by channel, from 1
  uint32_t chunks_ = 0;
  std::pair<Nanoseconds, Nanoseconds> span_{INT64_MAX, 0};

  std::string chunk_;
  std::pair<Nanoseconds, Nanoseconds> chunk_span_{INT64_MAX, 0};
  std::map<uint16_t, std::string> message_indexes_;
};

}  // namespace cenote
