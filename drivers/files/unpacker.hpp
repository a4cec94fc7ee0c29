#pragma once

#include <memory>
#include <span>

#include "cenote/drivers/files/binary_file.hpp"

namespace cenote {

constexpr uint64_t kLargestChunk = uint64_t{1} << 30;  // bytes, once unpacked

enum class Codec { none, gzip, bzip2, lz4, zstd };

/// Told by the first bytes.
Codec codec_of(std::string_view bytes);

/// Decompresses part of a file, a little at a time. It gives all that precedes any damage.
class Unpacker {
 public:
  Unpacker(const InputFile& file, Codec codec, uint64_t offset = 0, uint64_t size = UINT64_MAX);
  Unpacker(std::string packed, Codec codec);
  ~Unpacker();

  /// Fills `out`, unless the data ends first. Returns how much it wrote.
  size_t read(std::span<char> out);
  /// Reads up to `most` bytes, and allocates only for those that are really there.
  std::string read_up_to(uint64_t most);
  /// Whether the data was cut short or corrupt, as far as it has been read.
  bool is_damaged() const { return is_damaged_; }

  class Decoder;

 private:
  void refill();

  const InputFile* file_ = nullptr;
  Codec codec_;
  uint64_t offset_ = 0;
  uint64_t left_ = 0;
  std::string buffer_;
  std::string_view unread_;
  std::unique_ptr<Decoder> decoder_;  // none between streams
  bool has_begun_ = false;
  bool is_damaged_ = false;
};

uint32_t crc_of(std::string_view bytes, uint32_t before = 0);

}  // namespace cenote
