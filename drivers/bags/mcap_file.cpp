#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/bag_file.hpp"
#include "cenote/drivers/bags/mcap.hpp"

namespace cenote {
namespace {

// Keeps sums and differences of any two within range.
Nanoseconds mcap_time(uint64_t time) {
  return static_cast<Nanoseconds>(std::min<uint64_t>(time, INT64_MAX / 2));
}

class McapFile : public ChunkedFile {
 public:
  explicit McapFile(const FilePath& path) : ChunkedFile(path) {
    format = "mcap";
    for (uint64_t offset = kMcapMagic.size(); !has_ended_ && !is_cut;) offset = walk_record(offset);
    close_piece();
  }

 private:
  // Returns where the next one starts.
  uint64_t walk_record(uint64_t offset) {
    constexpr uint64_t kEnoughForAnyHead = 128;
    constexpr uint32_t kIndexEntryBytes = 16;
    const std::string start = file_.read(offset, kEnoughForAnyHead);
    ByteReader reader(start);
    const auto op = reader.get<McapOp>();
    const auto size = reader.get<uint64_t>();
    const uint64_t body = offset + 9;
    const bool is_whole = !reader.is_short() && op != McapOp{} && size <= file_.size() - body;
    if (op == McapOp::chunk) {
      reader.take(8);
      chunk_end_time_ = mcap_time(reader.get<uint64_t>());
      const auto unpacked_size = reader.get<uint64_t>();
      const auto crc = reader.get<uint32_t>();
      const std::string_view compression = reader.counted();
      const auto packed_size = reader.get<uint64_t>();
      const uint64_t data = offset + start.size() - reader.rest().size();
      // A recorder that writes straight to disk fills in the sizes only when the chunk is done.
      const bool is_unclosed = size == UINT64_MAX;
      if (!reader.is_short())
        add_chunk({data, is_unclosed ? size : packed_size, codec_named(compression),
                   is_unclosed ? kLargestChunk : unpacked_size, crc, !is_whole});
    }
    is_cut = is_cut || !is_whole;
    if (is_cut) return offset;
    if (op == McapOp::message_index) {
      const auto channel = reader.get<uint16_t>();
      add_index(channel, std::min<uint64_t>(reader.get<uint32_t>(), size) / kIndexEntryBytes,
                chunk_end_time_);
    } else if (op == McapOp::schema || op == McapOp::channel || op == McapOp::message) {
      add_loose_record(offset, 9 + size);
    }
    has_ended_ = op == McapOp::footer;
    return body + size;
  }

  Codec codec_named(std::string_view name) const {
    if (name == "zstd") return Codec::zstd;
    if (name == "lz4") return Codec::lz4;
    if (name.empty()) return Codec::none;
    throw InputError(file_.path(), fmt::format("has a chunk of unknown compression {}",
                                               in_quotes(name.substr(0, 20))));
  }

  bool list_records(Batch& batch) override {
    for (ByteReader reader(batch.bytes); !reader.rest().empty();) {
      const auto op = reader.get<McapOp>();
      ByteReader body(reader.take(reader.get<uint64_t>()));
      if (reader.is_short() || op == McapOp{}) return false;
      const auto id = body.get<uint16_t>();
      if (op == McapOp::schema) {
        types_.emplace(id, body.counted());
      } else if (op == McapOp::channel) {
        const std::string& type = types_[body.get<uint16_t>()];
        const std::string_view topic = body.counted();
        const std::string_view encoding = body.counted();
        add_channel(id, topic, type,
                    encoding == "cdr"    ? Encoding::cdr
                    : encoding == "ros1" ? Encoding::ros1
                                         : Encoding::other);
      } else if (op == McapOp::message) {
        body.take(4);
        const Nanoseconds log_time = mcap_time(body.get<uint64_t>());
        body.take(8);
        if (body.is_short()) return false;
        batch.entries.push_back({id, log_time,
                                 static_cast<size_t>(body.rest().data() - batch.bytes.data()),
                                 body.rest().size()});
      }
    }
    return true;
  }

  std::map<uint16_t, std::string> types_;  // by schema
  Nanoseconds chunk_end_time_ = 0;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<BagFile> open_mcap_file(const FilePath& path) {
  return std::make_unique<McapFile>(path);
}

}  // namespace cenote
