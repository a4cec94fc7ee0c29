#pragma once

#include <utility>

#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// Reads any part of a file, which may be far larger than memory.
class InputFile {
 public:
  explicit InputFile(FilePath path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  const FilePath& path() const { return path_; }
  uint64_t size() const { return size_; }
  /// Fewer bytes than `count` if the file ends first.
  std::string read(uint64_t offset, uint64_t count) const;

 private:
  FilePath path_;
  int descriptor_;
  uint64_t size_;
};

/// Writes a file from start to end. Failures throw `std::system_error`.
class OutputFile {
 public:
  enum class Mode {
    atomic,    ///< appears only on `close`, whole; until then any earlier file stays as it is
    in_place,  ///< keeps whatever was written, however the program ends
  };

  explicit OutputFile(FilePath path, Mode mode = Mode::atomic);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  uint64_t size() const { return size_; }
  void write(std::string_view bytes);
  /// Waits for the disk, so that the file outlasts a power cut.
  void sync();
  void close();

 private:
  [[noreturn]] void fail() const;

  FilePath path_;
  FilePath written_;
  int descriptor_;
  uint64_t size_ = 0;
};

/// Appends a number's little-endian bytes.
template <typename Number>
void put(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

/// Reads little-endian values off the front of some bytes. Past their end it gives zeros and empty
/// strings, and `is_short` turns true.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  bool is_short() const { return is_short_; }
  std::string_view rest() const { return rest_; }

  std::string_view take(uint64_t count) {
    is_short_ = is_short_ || count > rest_.size();
    if (is_short_) return rest_ = {};
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }
  template <typename Number>
  Number get() {
    Number number{};
    take(sizeof number).copy(reinterpret_cast<char*>(&number), sizeof number);
    return number;
  }
  /// Bytes that follow their 32-bit count.
  std::string_view counted() { return take(get<uint32_t>()); }

 private:
  std::string_view rest_;
  bool is_short_ = false;
};

}  // namespace cenote
