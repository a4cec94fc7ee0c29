#include "cenote/drivers/files/state_file.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <zstd.h>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

constexpr std::string_view kStateMagic = "CENOTE\r\n";
constexpr uint64_t kStateHeaderBytes = kStateMagic.size() + sizeof(uint32_t);
constexpr size_t kMostPackers = 4;  // threads, each of which holds a few megabytes

uint32_t checked_version(const InputFile& file) {
  const std::string header = file.read(0, kStateHeaderBytes);
  ByteReader reader(header);
  if (reader.take(kStateMagic.size()) != kStateMagic)
    throw InputError(file.path(), "is not a Cenote state file, or its start is corrupt");
  const auto version = reader.get<uint32_t>();
  if (version > Archive::kNewestVersion) {
    throw InputError(file.path(), fmt::format("has format version {}, so it is from a later "
                                              "version of Cenote; this one reads up to {}",
                                              version, Archive::kNewestVersion));
  }
  constexpr uint64_t kStride = 1 << 20;
  const uint64_t end = file.size() - sizeof(uint32_t);
  uint32_t crc = 0;
  for (uint64_t offset = 0; offset < end; offset += kStride)
    crc = crc_of(file.read(offset, std::min(kStride, end - offset)), crc);
  if (version == 0 || crc != ByteReader(file.read(end, sizeof crc)).get<uint32_t>())
    throw InputError(file.path(), "is corrupt or truncated: its checksum does not match");
  return version;
}

}  // namespace

void write_state(const FilePath& path, const std::function<void(Archive&)>& contents) {
  OutputFile file(path);
  uint32_t crc = 0;
  const auto write = [&](std::string_view bytes) {
    crc = crc_of(bytes, crc);
    file.write(bytes);
  };
  std::string header(kStateMagic);
  put(header, Archive::kNewestVersion);
  write(header);

  const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                   ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  const auto threads = std::min<size_t>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism),
      kMostPackers);
  if (threads > 1)
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_nbWorkers, static_cast<int>(threads));
  std::string packed(ZSTD_CStreamOutSize(), '\0');
  const auto pack = [&](std::span<const char> bytes, ZSTD_EndDirective directive) {
    ZSTD_inBuffer in{bytes.data(), bytes.size(), 0};
    size_t unflushed = 0;
    do {
      ZSTD_outBuffer out{packed.data(), packed.size(), 0};
      unflushed = ZSTD_compressStream2(context.get(), &out, &in, directive);
      if (ZSTD_isError(unflushed) != 0) throw std::runtime_error(ZSTD_getErrorName(unflushed));
      write({packed.data(), out.pos});
    } while (in.pos < in.size || (directive == ZSTD_e_end && unflushed > 0));
  };
  Archive archive =
      Archive::saving([&](std::span<const char> bytes) { pack(bytes, ZSTD_e_continue); });
  contents(archive);
  archive.flush();
  pack({}, ZSTD_e_end);

  std::string trailer;
  put(trailer, crc);
  file.write(trailer);
  file.sync();
  file.close();
}

StateFile::StateFile(const FilePath& path)
    : file_(path),
      unpacker_(file_, Codec::zstd, kStateHeaderBytes),
      archive_(Archive::loading([this](std::span<char> out) { return unpacker_.read(out); },
                                checked_version(file_), path)) {}

}  // namespace cenote
