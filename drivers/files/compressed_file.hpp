#pragma once

#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct Unpacked {
  std::string text;
  bool is_whole = true;  ///< false if the compressed data broke off; `text` is what came before
};

/// A text file, plain or compressed by gzip or bzip2, which is told by its first bytes.
Unpacked read_compressed_text(const FilePath& path);

}  // namespace cenote
