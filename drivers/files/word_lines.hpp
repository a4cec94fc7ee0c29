#pragma once

#include <vector>

#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// Steps through the lines of a text as words, skipping blank lines and `#` comments. Its errors
/// name the file and the line.
class WordLines {
 public:
  WordLines(std::string_view text, FilePath path) : rest_(text), path_(std::move(path)) {}

  bool next();
  bool is_last() const { return rest_.empty(); }

  size_t size() const { return words_.size(); }
  std::string_view word(size_t index) const;
  /// May be infinite or not a number.
  double reading(size_t index) const;
  double number(size_t index) const;
  uint64_t whole_number(size_t index) const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string_view rest_;
  FilePath path_;
  size_t line_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace cenote
