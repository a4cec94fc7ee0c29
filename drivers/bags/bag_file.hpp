#pragma once

#include <map>
#include <vector>

#include "cenote/drivers/files/unpacker.hpp"

namespace cenote {

using Nanoseconds = int64_t;

enum class Encoding { ros1, cdr, other };

struct Topic {
  std::string name;
  std::string type;  ///< as ROS 1 spells it: sensor_msgs/Imu
  Encoding encoding = Encoding::other;
  size_t count = 0;
};

/// The messages of one piece of a bag.
struct Batch {
  struct Entry {
    uint32_t channel;
    Nanoseconds log_time;
    size_t offset;
    size_t size;
  };

  std::string bytes;
  std::vector<Entry> entries;
};

/// One file of a bag, cut into pieces of about a megabyte that can each be read alone.
class BagFile {
 public:
  struct Piece {
    uint64_t offset = 0;
    uint64_t size = 0;
    Codec codec = Codec::none;
    uint64_t unpacked_size = 0;
    uint32_t crc = 0;  ///< of the unpacked bytes; zero if there is none
    bool is_cut = false;
    Nanoseconds end_time = 0;
    std::vector<std::pair<uint32_t, uint32_t>> counts = {};  ///< of the messages, by channel

    void count(uint32_t channel, uint32_t messages, Nanoseconds latest);
  };

  virtual ~BagFile() = default;
  /// Throws `InputError` if the piece is damaged.
  virtual Batch load(const Piece& piece) = 0;

  std::string format;
  std::map<uint32_t, Topic> channels;
  std::vector<Piece> pieces;
  bool is_cut = false;  ///< it ends early, and `pieces` hold what comes before

 protected:
  static constexpr uint64_t kPieceBytes = 1 << 20;

  void add_channel(uint32_t channel, std::string_view name, std::string_view type,
                   Encoding encoding);
};

/// What ROS 1 bags and MCAP have in common: records in chunks, each followed by its index. Only
/// those indexes are read to open one, and a chunk is unpacked only if its own is missing.
class ChunkedFile : public BagFile {
 public:
  Batch load(const Piece& piece) override;

 protected:
  explicit ChunkedFile(const FilePath& path) : file_(path) {}

  /// Lists the whole records among the bytes, and learns of channels. Returns whether that was all.
  virtual bool list_records(Batch& batch) = 0;

  void add_chunk(Piece chunk);
  void add_index(uint32_t channel, uint32_t messages, Nanoseconds latest);
  /// A record that stands outside any chunk.
  void add_loose_record(uint64_t offset, uint64_t size);
  void close_piece();

  InputFile file_;

 private:
  std::optional<Piece> open_;
  bool is_chunk_ = false;
};

std::unique_ptr<BagFile> open_ros1_file(const FilePath& path);
std::unique_ptr<BagFile> open_mcap_file(const FilePath& path);
/// `name` is for messages.
std::unique_ptr<BagFile> open_sqlite_file(const FilePath& path, const std::string& name);

}  // namespace cenote
