#pragma once

#include "cenote/drivers/files/unpacker.hpp"

namespace cenote {

/// A text file of any length, plain or compressed, in blocks of whole lines as `read_text` would
/// give them.
class TextStream {
 public:
  explicit TextStream(const FilePath& path);

  /// Empty at the end. Throws `InputError` once it has given all the lines before any damage.
  std::string next_block();

 private:
  InputFile file_;
  Unpacker unpacker_;
  std::optional<TextEncoding> encoding_;
  std::string undecoded_;
};

}  // namespace cenote
