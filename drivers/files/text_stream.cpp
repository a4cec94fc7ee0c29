#include "cenote/drivers/files/text_stream.hpp"

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

// Up to the last line end. A final CR does not count, since its LF may be still to come.
size_t whole_lines_in(std::string_view bytes, TextEncoding encoding) {
  const size_t unit = encoding == TextEncoding::utf8 ? 1 : 2;
  const size_t low = encoding == TextEncoding::utf16_big ? 1 : 0;
  const size_t last = bytes.size() - bytes.size() % unit;
  for (size_t end = last; end > 0; end -= unit) {
    const char letter = bytes[end - unit + low];
    if (unit == 2 && bytes[end - 1 - low] != 0) continue;
    if (letter == '\n' || (letter == '\r' && end < last)) return end;
  }
  return 0;
}

}  // namespace

TextStream::TextStream(const FilePath& path)
    : file_(path), unpacker_(file_, codec_of(file_.read(0, 4))) {}

std::string TextStream::next_block() {
  constexpr size_t kBlock = 1 << 18;
  constexpr size_t kLongestLine = 1 << 24;
  size_t length = 0;
  while (length == 0) {
    const std::string more = unpacker_.read_up_to(std::max(kBlock, undecoded_.size()));
    undecoded_ += more;
    if (!encoding_) encoding_ = encoding_of(undecoded_);
    length = whole_lines_in(undecoded_, *encoding_);
    if (length > 0) break;
    if (undecoded_.size() > kLongestLine)
      throw InputError(file_.path(), "is not text: it has a line of over 16 MiB");
    if (!more.empty()) continue;
    if (unpacker_.is_damaged())
      throw InputError(file_.path(), "the compressed data is truncated or damaged");
    return decoded_text(std::exchange(undecoded_, {}), *encoding_, file_.path());
  }
  std::string block = decoded_text(undecoded_.substr(0, length), *encoding_, file_.path());
  undecoded_.erase(0, length);
  return block;
}

}  // namespace cenote
