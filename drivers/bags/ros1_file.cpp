// The ROS 1 bag format, version 2.0.

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/bag_file.hpp"

namespace cenote {
namespace {

// A list of name=value pairs.
class RecordHeader {
 public:
  enum Op : uint8_t { message = 2, bag = 3, index = 4, chunk = 5, chunk_info = 6, connection = 7 };

  explicit RecordHeader(std::string_view bytes) : bytes_(bytes) {}

  std::string_view text(std::string_view name) const {
    for (ByteReader reader(bytes_); !reader.rest().empty();) {
      const std::string_view field = reader.counted();
      if (field.starts_with(name) && field.substr(name.size()).starts_with('='))
        return field.substr(name.size() + 1);
    }
    return {};
  }
  template <typename Number = uint32_t>
  Number number(std::string_view name) const {
    return ByteReader(text(name)).get<Number>();
  }
  uint8_t op() const { return number<uint8_t>("op"); }

 private:
  std::string_view bytes_;
};

Nanoseconds ros1_time(ByteReader& reader) {
  const Nanoseconds seconds = reader.get<uint32_t>();
  return seconds * 1'000'000'000 + reader.get<uint32_t>();
}

class Ros1File : public ChunkedFile {
 public:
  explicit Ros1File(const FilePath& path) : ChunkedFile(path) {
    constexpr std::string_view kMagic = "#ROSBAG V2.0\n";
    if (file_.read(0, kMagic.size()) != kMagic)
      throw InputError(path, "is a ROS bag of a version other than 2.0");
    format = "rosbag1";
    for (uint64_t offset = kMagic.size(); offset < file_.size() && !is_cut;)
      offset = walk_record(offset);
    is_cut = is_cut || index_offset_ == 0 || index_offset_ > file_.size();
    close_piece();
  }

 private:
  // Returns where the next one starts.
  uint64_t walk_record(uint64_t offset) {
    constexpr uint64_t kLongestHeader = 1 << 16;
    constexpr uint64_t kIndexEntryBytes = 12;
    const uint64_t header_size = ByteReader(file_.read(offset, 4)).get<uint32_t>();
    const std::string start = file_.read(offset + 4, std::min(header_size, kLongestHeader) + 4);
    ByteReader reader(start);
    const RecordHeader header(reader.take(header_size));
    const uint64_t data = offset + 8 + header_size;
    uint64_t size = reader.get<uint32_t>();
    // Early recorders overstated the length of an index.
    if (header.op() == RecordHeader::index) size = kIndexEntryBytes * header.number("count");
    const bool is_whole = !reader.is_short() && data + size <= file_.size();
    if (header.op() == RecordHeader::chunk && !reader.is_short()) {
      // A recorder that was killed leaves the sizes of its last chunk at zero.
      const bool is_unclosed = size == 0 && index_offset_ == 0;
      add_chunk({data, is_unclosed ? UINT64_MAX : size, codec_named(header.text("compression")),
                 is_unclosed ? kLargestChunk : header.number("size"), 0, is_unclosed || !is_whole});
      is_cut = is_cut || is_unclosed;
    }
    is_cut = is_cut || !is_whole || header.op() < RecordHeader::message ||
             header.op() > RecordHeader::connection;
    if (is_cut) return offset;
    if (header.op() == RecordHeader::bag) {
      if (!header.text("encryptor").empty()) throw InputError(file_.path(), "is encrypted");
      index_offset_ = header.number<uint64_t>("index_pos");
    } else if (header.op() == RecordHeader::index) {
      const std::string last = file_.read(data + size - kIndexEntryBytes, kIndexEntryBytes);
      ByteReader entry(last);
      add_index(header.number("conn"), header.number("count"), ros1_time(entry));
    } else if (header.op() == RecordHeader::message || header.op() == RecordHeader::connection) {
      add_loose_record(offset, data + size - offset);
    }
    return data + size;
  }

  Codec codec_named(std::string_view name) const {
    if (name == "bz2") return Codec::bzip2;
    if (name == "lz4") return Codec::lz4;
    if (name == "none") return Codec::none;
    throw InputError(file_.path(), fmt::format("has a chunk of unknown compression {}",
                                               in_quotes(name.substr(0, 20))));
  }

  bool list_records(Batch& batch) override {
    for (ByteReader reader(batch.bytes); !reader.rest().empty();) {
      const RecordHeader header(reader.counted());
      const std::string_view data = reader.counted();
      if (reader.is_short()) return false;
      if (header.op() == RecordHeader::connection) {
        add_channel(header.number("conn"), header.text("topic"), RecordHeader(data).text("type"),
                    Encoding::ros1);
      } else if (header.op() == RecordHeader::message) {
        ByteReader time(header.text("time"));
        batch.entries.push_back({header.number("conn"), ros1_time(time),
                                 static_cast<size_t>(data.data() - batch.bytes.data()),
                                 data.size()});
      } else {
        return false;
      }
    }
    return true;
  }

  uint64_t index_offset_ = 0;  // zero until the recorder has closed the file
};

}  // namespace

std::unique_ptr<BagFile> open_ros1_file(const FilePath& path) {
  return std::make_unique<Ros1File>(path);
}

}  // namespace cenote
