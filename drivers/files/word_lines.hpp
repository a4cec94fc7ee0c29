#pragma once

#include <vector>

#include "cenote/drivers/files/text_stream.hpp"

namespace cenote {

/// Steps through the lines of a text file as words, skipping blank lines and `#` comments. Its
/// errors name the file and the line.
class WordLines {
 public:
  explicit WordLines(const FilePath& path) : path_(path), stream_(path) {}

  bool next();

  size_t size() const { return words_.size(); }
  std::string_view word(size_t index) const;
  /// May be infinite or not a number.
  double reading(size_t index) const;
  double number(size_t index) const;
  uint64_t whole_number(size_t index) const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  FilePath path_;
  TextStream stream_;
  std::string block_;
  std::string_view rest_;
  size_t line_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace cenote
