#include "cenote/drivers/files/compressed_file.hpp"

#include <bzlib.h>
#include <zlib.h>

#include <array>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

constexpr size_t kLargestUnpacked = size_t{1} << 30;

struct Gzip {
  static constexpr std::string_view kMagic = "\x1f\x8b";
  static constexpr int kMore = Z_OK;
  static constexpr int kEnd = Z_STREAM_END;

  Gzip() { inflateInit2(&stream, MAX_WBITS + 16); }
  ~Gzip() { inflateEnd(&stream); }
  int step() { return inflate(&stream, Z_NO_FLUSH); }

  z_stream stream{};
};

struct Bzip2 {
  static constexpr std::string_view kMagic = "BZh";
  static constexpr int kMore = BZ_OK;
  static constexpr int kEnd = BZ_STREAM_END;

  Bzip2() { BZ2_bzDecompressInit(&stream, 0, 0); }
  ~Bzip2() { BZ2_bzDecompressEnd(&stream); }
  int step() { return BZ2_bzDecompress(&stream); }

  bz_stream stream{};
};

// Parallel compressors write several streams one after another.
template <typename Codec>
Unpacked unpack(std::string packed, const FilePath& path) {
  if (packed.size() > kLargestUnpacked) throw InputError(path, "is over the limit of 1 GiB");
  Unpacked result;
  std::array<char, 1 << 16> buffer;
  for (size_t used = 0;
       result.is_whole && packed.compare(used, Codec::kMagic.size(), Codec::kMagic) == 0;) {
    Codec codec;
    auto& stream = codec.stream;
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(&packed[used]);
    stream.avail_in = static_cast<unsigned>(packed.size() - used);
    int status = Codec::kMore;
    do {
      stream.next_out = reinterpret_cast<decltype(stream.next_out)>(buffer.data());
      stream.avail_out = buffer.size();
      status = codec.step();
      result.text.append(buffer.data(), buffer.size() - stream.avail_out);
      if (result.text.size() > kLargestUnpacked)
        throw InputError(path, "unpacks to over the limit of 1 GiB");
    } while (status == Codec::kMore && (stream.avail_in > 0 || stream.avail_out == 0));
    result.is_whole = status == Codec::kEnd;
    used = packed.size() - stream.avail_in;
  }
  result.text = decoded_text(std::move(result.text), path);
  return result;
}

}  // namespace

Unpacked read_compressed_text(const FilePath& path) {
  std::string bytes = read_bytes(path);
  if (bytes.starts_with(Gzip::kMagic)) return unpack<Gzip>(std::move(bytes), path);
  if (bytes.starts_with(Bzip2::kMagic)) return unpack<Bzip2>(std::move(bytes), path);
  return {decoded_text(std::move(bytes), path)};
}

}  // namespace cenote
