#include "cenote/drivers/files/unpacker.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

namespace cenote {

class Unpacker::Decoder {
 public:
  enum class Status { more, end, corrupt };

  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;
  /// Takes what it has used off the front of both.
  virtual Status step(std::string_view& in, std::span<char>& out) = 0;
};

namespace {

using Decoder = Unpacker::Decoder;

class Copier : public Decoder {
  Status step(std::string_view& in, std::span<char>& out) override {
    const size_t count = in.copy(out.data(), out.size());
    in.remove_prefix(count);
    out = out.subspan(count);
    return Status::end;
  }
};

// zlib and bzip2 share the shape of their streams.
template <typename Stream, typename Step>
int step_stream(Stream& stream, std::string_view& in, std::span<char>& out, Step&& step) {
  const auto most = [](size_t size) {
    return static_cast<unsigned>(std::min(size, kLargestChunk));
  };
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = most(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = most(out.size());
  const int status = step();
  in.remove_prefix(most(in.size()) - stream.avail_in);
  out = out.subspan(most(out.size()) - stream.avail_out);
  return status;
}

class GzipDecoder : public Decoder {
 public:
  GzipDecoder() { inflateInit2(&stream_, MAX_WBITS + 16); }
  ~GzipDecoder() override { inflateEnd(&stream_); }

 private:
  Status step(std::string_view& in, std::span<char>& out) override {
    const int status = step_stream(stream_, in, out, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    return status == Z_OK ? Status::more : status == Z_STREAM_END ? Status::end : Status::corrupt;
  }

  z_stream stream_{};
};

class Bzip2Decoder : public Decoder {
 public:
  Bzip2Decoder() { BZ2_bzDecompressInit(&stream_, 0, 0); }
  ~Bzip2Decoder() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  Status step(std::string_view& in, std::span<char>& out) override {
    const int status = step_stream(stream_, in, out, [&] { return BZ2_bzDecompress(&stream_); });
    return status == BZ_OK ? Status::more : status == BZ_STREAM_END ? Status::end : Status::corrupt;
  }

  bz_stream stream_{};
};

class Lz4Decoder : public Decoder {
 public:
  Lz4Decoder() { LZ4F_createDecompressionContext(&context_, LZ4F_VERSION); }
  ~Lz4Decoder() override { LZ4F_freeDecompressionContext(context_); }

 private:
  Status step(std::string_view& in, std::span<char>& out) override {
    size_t used = in.size();
    size_t written = out.size();
    const size_t status =
        LZ4F_decompress(context_, out.data(), &written, in.data(), &used, nullptr);
    if (LZ4F_isError(status) != 0) return Status::corrupt;
    in.remove_prefix(used);
    out = out.subspan(written);
    return status == 0 ? Status::end : Status::more;
  }

  LZ4F_dctx* context_ = nullptr;
};

class ZstdDecoder : public Decoder {
 public:
  ~ZstdDecoder() override { ZSTD_freeDCtx(context_); }

 private:
  Status step(std::string_view& in, std::span<char>& out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(context_, &to, &from);
    in.remove_prefix(from.pos);
    out = out.subspan(to.pos);
    return ZSTD_isError(status) != 0 ? Status::corrupt : status == 0 ? Status::end : Status::more;
  }

  ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

std::unique_ptr<Decoder> decoder_for(Codec codec) {
  if (codec == Codec::gzip) return std::make_unique<GzipDecoder>();
  if (codec == Codec::bzip2) return std::make_unique<Bzip2Decoder>();
  if (codec == Codec::lz4) return std::make_unique<Lz4Decoder>();
  if (codec == Codec::zstd) return std::make_unique<ZstdDecoder>();
  return std::make_unique<Copier>();
}

}  // namespace

Codec codec_of(std::string_view bytes) {
  if (bytes.starts_with("\x1f\x8b")) return Codec::gzip;
  if (bytes.starts_with("BZh")) return Codec::bzip2;
  if (bytes.starts_with("\x04\x22\x4d\x18")) return Codec::lz4;
  return bytes.starts_with("\x28\xb5\x2f\xfd") ? Codec::zstd : Codec::none;
}

Unpacker::Unpacker(const InputFile& file, Codec codec, uint64_t offset, uint64_t size)
    : file_(&file),
      codec_(codec),
      offset_(offset),
      left_(std::min(size, file.size() - std::min(offset, file.size()))) {}

Unpacker::Unpacker(std::string packed, Codec codec)
    : codec_(codec), buffer_(std::move(packed)), unread_(buffer_) {}

Unpacker::~Unpacker() = default;

void Unpacker::refill() {
  constexpr size_t kMagicBytes = 4;
  constexpr uint64_t kReadAhead = 1 << 16;
  if (unread_.size() >= kMagicBytes || left_ == 0) return;
  const uint64_t count = std::min(left_, kReadAhead);
  unread_ = buffer_ = std::string(unread_) + file_->read(offset_, count);
  offset_ += count;
  left_ -= count;
}

size_t Unpacker::read(std::span<char> out) {
  const size_t wanted = out.size();
  while (!out.empty() && !is_damaged_) {
    refill();
    if (!decoder_) {
      // Parallel compressors write several streams one after another.
      if (unread_.empty() || (has_begun_ && codec_ != Codec::none && codec_of(unread_) != codec_))
        break;
      decoder_ = decoder_for(codec_);
      has_begun_ = true;
    }
    const size_t before = unread_.size() + out.size();
    const Decoder::Status status = decoder_->step(unread_, out);
    if (status == Decoder::Status::end) decoder_.reset();
    is_damaged_ =
        status == Decoder::Status::corrupt || (decoder_ && unread_.size() + out.size() == before);
  }
  return wanted - out.size();
}

std::string Unpacker::read_up_to(uint64_t most) {
  std::string bytes;
  for (size_t filled = 0; filled < most;) {
    const uint64_t likely = 2 * (left_ + unread_.size()) + (1 << 16);
    bytes.resize(std::min(most, filled + std::max(filled, likely)));
    filled += read(std::span(bytes).subspan(filled));
    if (filled == bytes.size()) continue;
    bytes.resize(filled);
    break;
  }
  return bytes;
}

uint32_t crc_of(std::string_view bytes, uint32_t before) {
  return bytes.empty()
             ? before
             : crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace cenote
