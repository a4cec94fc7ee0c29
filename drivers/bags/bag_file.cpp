#include "cenote/drivers/bags/bag_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cenote/core/error.hpp"

namespace cenote {

void BagFile::Piece::count(uint32_t channel, uint32_t messages, Nanoseconds latest) {
  const auto found = std::ranges::find(counts, channel, &std::pair<uint32_t, uint32_t>::first);
  (found == counts.end() ? counts.emplace_back(channel, 0) : *found).second += messages;
  end_time = std::max(end_time, latest);
}

void BagFile::add_channel(uint32_t channel, std::string_view name, std::string_view type,
                          Encoding encoding) {
  std::string plain(type);
  if (const size_t at = plain.find("/msg/"); at != std::string::npos) plain.erase(at, 4);
  channels.emplace(
      channel, Topic{fmt::format("{}{}", name.starts_with('/') ? "" : "/", name), plain, encoding});
}

Batch ChunkedFile::load(const Piece& piece) {
  Unpacker unpacker(file_, piece.codec, piece.offset, piece.size);
  Batch batch{unpacker.read_up_to(piece.unpacked_size), {}};
  const bool is_whole = list_records(batch) && batch.bytes.size() == piece.unpacked_size;
  if (!piece.is_cut && (!is_whole || (piece.crc != 0 && crc_of(batch.bytes) != piece.crc)))
    throw InputError(file_.path(), fmt::format("the chunk at byte {} is corrupt", piece.offset));
  return batch;
}

void ChunkedFile::add_chunk(Piece chunk) {
  close_piece();
  if (chunk.unpacked_size > kLargestChunk) {
    throw InputError(
        file_.path(),
        fmt::format("the chunk at byte {} unpacks to {} bytes, over the limit of 1 GiB",
                    chunk.offset, chunk.unpacked_size));
  }
  open_ = std::move(chunk);
  is_chunk_ = true;
}

void ChunkedFile::add_index(uint32_t channel, uint32_t messages, Nanoseconds latest) {
  if (open_ && is_chunk_ && messages > 0) open_->count(channel, messages, latest);
}

void ChunkedFile::add_loose_record(uint64_t offset, uint64_t size) {
  if (size > kLargestChunk)
    throw InputError(file_.path(),
                     fmt::format("the record at byte {} is over the limit of 1 GiB", offset));
  if (open_ && (is_chunk_ || open_->size >= kPieceBytes || open_->offset + open_->size != offset))
    close_piece();
  if (!open_) open_ = {offset};
  open_->unpacked_size = open_->size += size;
  is_chunk_ = false;
}

void ChunkedFile::close_piece() {
  if (!open_) return;
  Piece piece = *std::exchange(open_, std::nullopt);
  // A cut may have taken some of the last chunk's indexes with it.
  piece.is_cut = piece.is_cut || is_cut;
  const bool is_indexed = !piece.is_cut && !piece.counts.empty() &&
                          std::ranges::all_of(piece.counts, [&](const auto& count) {
                            return channels.contains(count.first);
                          });
  if (!is_indexed) {
    Batch batch;
    try {
      batch = load(piece);
    } catch (const InputError&) {
      if (pieces.empty()) throw;
      is_cut = true;
    }
    piece.counts.clear();
    for (const Batch::Entry& entry : batch.entries) piece.count(entry.channel, 1, entry.log_time);
  }
  if (!piece.counts.empty()) pieces.push_back(std::move(piece));
}

}  // namespace cenote
