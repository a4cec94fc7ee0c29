#include "cenote/drivers/files/file_io.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/binary_file.hpp"

namespace cenote {
namespace {

std::string utf8_from(const char* encoding, std::string bytes, const FilePath& path) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) throw InputError(path, "is not text, or is UTF-16 that was cut short");
  text.resize(text.size() - room);
  return text;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return lower;
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    const bool is_control = std::iscntrl(static_cast<unsigned char>(letter)) != 0;
    result += is_control ? fmt::format("\\u{:04x}", letter + 0) : std::string(1, letter);
  }
  return result + '"';
}

std::string extension_of(const FilePath& path) { return lower_case(path.extension().string()); }

void require_file(const FilePath& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (status.type() == std::filesystem::file_type::not_found)
    throw InputError(path, "no such file");
  if (error) throw InputError(path, error.message());
  if (is_directory(status)) throw InputError(path, "is a folder, but a file is needed");
  if (!is_regular_file(status)) throw InputError(path, "is not a regular file");
  if (file_size(path) == 0) throw InputError(path, "the file is empty");
}

std::string read_bytes(const FilePath& path, size_t limit) {
  return InputFile(path).read(0, limit);
}

std::string read_text(const FilePath& path) {
  std::string bytes = read_bytes(path);
  const TextEncoding encoding = encoding_of(bytes);
  return decoded_text(std::move(bytes), encoding, path);
}

// ASCII text in UTF-16 has a zero in every other byte, which gives away files without a mark.
TextEncoding encoding_of(std::string_view bytes) {
  if (bytes.size() < 2) return TextEncoding::utf8;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0))
    return TextEncoding::utf16_little;
  const bool is_big = bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0);
  return is_big ? TextEncoding::utf16_big : TextEncoding::utf8;
}

std::string decoded_text(std::string text, TextEncoding encoding, const FilePath& path) {
  if (encoding != TextEncoding::utf8)
    text = utf8_from(encoding == TextEncoding::utf16_big ? "UTF-16BE" : "UTF-16LE", std::move(text),
                     path);
  const std::string_view mark = "\xef\xbb\xbf";
  if (text.starts_with(mark)) text.erase(0, mark.size());
  size_t kept = std::min(text.find('\r'), text.size());
  for (size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  // Text that is copied from a web page may bring Markdown's fences with it.
  for (size_t at = 0; (at = text.find("```", at)) != std::string::npos; ++at) {
    if (at == 0 || text[at - 1] == '\n') text.erase(at, text.find('\n', at) - at);
  }
  return text;
}

void write_file(const FilePath& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.close();
}

}  // namespace cenote
