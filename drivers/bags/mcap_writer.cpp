#include "cenote/drivers/bags/mcap_writer.hpp"

#include <zstd.h>

namespace cenote {
namespace {

// Bytes that are stored without their count.
struct Bare {
  std::string_view bytes;
};

template <typename... Parts>
std::string joined(const Parts&... parts) {
  std::string bytes;
  const auto add = [&]<typename Part>(const Part& part) {
    if constexpr (std::same_as<Part, Bare>) {
      bytes += part.bytes;
    } else if constexpr (std::convertible_to<const Part&, std::string_view>) {
      put(bytes, static_cast<uint32_t>(std::string_view(part).size()));
      bytes += part;
    } else {
      put(bytes, part);
    }
  };
  (add(parts), ...);
  return bytes;
}

template <typename... Parts>
std::string record(McapOp op, const Parts&... parts) {
  const std::string body = joined(parts...);
  return joined(op, body.size(), Bare{body});
}

void widen(std::pair<Nanoseconds, Nanoseconds>& span, Nanoseconds time) {
  span = {std::min(span.first, time), std::max(span.second, time)};
}

}  // namespace

McapWriter::McapWriter(const FilePath& path) : file_(path, OutputFile::Mode::in_place) {
  file_.write(kMcapMagic);
  file_.write(record(McapOp::header, "ros2", "cenote"));
}

uint16_t McapWriter::add_channel(const std::string& topic, const std::string& type,
                                 const std::string& definition, const std::string& qos_profiles) {
  counts_.push_back(0);
  const auto id = static_cast<uint16_t>(counts_.size());
  const std::string schema = record(McapOp::schema, id, type, "ros2msg", definition);
  const std::string channel =
      record(McapOp::channel, id, id, topic, "cdr", joined("offered_qos_profiles", qos_profiles));
  schemas_ += schema;
  channels_ += channel;
  chunk_ += schema + channel;
  return id;
}

void McapWriter::write(uint16_t channel, Nanoseconds time, std::string_view cdr) {
  constexpr size_t kChunkBytes = 1 << 20;
  message_indexes_[channel] += joined(time, chunk_.size());
  chunk_ += record(McapOp::message, channel, static_cast<uint32_t>(counts_.at(channel - 1)++), time,
                   time, Bare{cdr});
  widen(span_, time);
  widen(chunk_span_, time);
  if (chunk_.size() >= kChunkBytes) write_chunk();
}

void McapWriter::write_chunk() {
  if (message_indexes_.empty()) return;
  std::string packed(ZSTD_compressBound(chunk_.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), chunk_.data(), chunk_.size(), 1));
  const auto [first, last] = std::exchange(chunk_span_, {INT64_MAX, 0});
  const uint64_t start = file_.size();
  file_.write(record(McapOp::chunk, first, last, chunk_.size(), crc_of(chunk_), "zstd",
                     packed.size(), Bare{packed}));
  const uint64_t end = file_.size();
  std::string offsets;
  for (const auto& [channel, entries] : std::exchange(message_indexes_, {})) {
    offsets += joined(channel, file_.size());
    file_.write(record(McapOp::message_index, channel, entries));
  }
  chunk_indexes_ += record(McapOp::chunk_index, first, last, start, end - start, offsets,
                           file_.size() - end, "zstd", packed.size(), chunk_.size());
  ++chunks_;
  chunk_.clear();
}

void McapWriter::close() {
  constexpr uint32_t kNone = 0;
  write_chunk();
  file_.write(record(McapOp::data_end, kNone));
  const uint64_t summary = file_.size();
  uint64_t messages = 0;
  std::string counts;
  for (size_t i = 0; i < counts_.size(); ++i) {
    counts += joined(static_cast<uint16_t>(i + 1), counts_[i]);
    messages += counts_[i];
  }
  file_.write(schemas_ + channels_ + chunk_indexes_);
  file_.write(record(McapOp::statistics, messages, static_cast<uint16_t>(counts_.size()),
                     static_cast<uint32_t>(counts_.size()), kNone, kNone, chunks_,
                     std::min(span_.first, span_.second), span_.second, counts));
  file_.write(record(McapOp::footer, summary, uint64_t{0}, kNone));
  file_.write(kMcapMagic);
  file_.close();
}

}  // namespace cenote
