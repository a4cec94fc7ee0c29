#include "cenote/drivers/bags/bag.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/mcap.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/folder_listing.hpp"

namespace cenote {
namespace {

constexpr size_t kLargeBatch = 1 << 26;  // bytes; one such is kept at a time
constexpr std::string_view kRos2Metadata = "metadata.yaml";
constexpr std::string_view kRos1Magic = "#ROSBAG V";
constexpr std::string_view kSqliteMagic = "SQLite format 3";

bool has_bag_name(const FilePath& path) {
  const std::string extension = extension_of(path);
  if (extension == ".zstd" || extension == ".active") return has_bag_name(path.stem());
  return extension == ".bag" || extension == ".db3" || extension == ".mcap";
}

// ROS 2 leaves the unpacked copy of a compressed part beside it.
std::vector<FilePath> parts_in(const FilePath& folder) {
  std::vector<FilePath> parts = files_in(folder);
  std::erase_if(parts, [](const FilePath& part) {
    return !has_bag_name(part) ||
           (extension_of(part) == ".zstd" && exists(FilePath(part).replace_extension()));
  });
  return parts;
}

std::unique_ptr<BagFile> open_plain_file(const FilePath& path, const std::string& name) {
  const std::string start = read_bytes(path, 16);
  if (start.starts_with(kRos1Magic)) return open_ros1_file(path);
  if (start.starts_with(kMcapMagic)) return open_mcap_file(path);
  if (start.starts_with(kSqliteMagic)) return open_sqlite_file(path, name);
  throw InputError(name, "does not start as a ROS 1 bag, an MCAP file or a ROS 2 database does");
}

// Pieces are read in any order, so a file that is compressed as a whole needs a copy on disk. The
// copy loses its name once it is open, and so cannot be left behind.
std::unique_ptr<BagFile> open_packed_file(const FilePath& path) {
  struct Copy {
    std::string name = std::filesystem::temp_directory_path() / "cenote-bag-XXXXXX";
    ~Copy() { unlink(name.c_str()); }
  } copy;
  close(mkstemp(copy.name.data()));
  const InputFile packed(path);
  Unpacker unpacker(packed, Codec::zstd);
  OutputFile unpacked(copy.name, OutputFile::Mode::in_place);
  for (std::string block; !(block = unpacker.read_up_to(1 << 20)).empty();) unpacked.write(block);
  unpacked.close();
  if (unpacked.size() == 0) throw InputError(path, "the compressed data is truncated or damaged");
  return open_plain_file(copy.name, path);
}

std::unique_ptr<BagFile> open_part(const FilePath& path) {
  return codec_of(read_bytes(path, 4)) == Codec::zstd ? open_packed_file(path)
                                                      : open_plain_file(path, path);
}

}  // namespace

bool is_bag(const FilePath& path) {
  if (is_directory(path)) {
    // Scans that were taken out of a bag often lie beside it.
    const bool has_scans =
        is_directory(path / "scans") || std::ranges::count_if(files_in(path), is_cloud_file) > 1;
    return !parts_in(path).empty() && (!has_scans || exists(path / kRos2Metadata));
  }
  if (path.filename() == kRos2Metadata) return is_bag(absolute(path).parent_path());
  const std::string start = read_bytes(path, 16);
  return has_bag_name(path) || start.starts_with(kRos1Magic) || start.starts_with(kMcapMagic) ||
         start.starts_with(kSqliteMagic);
}

Bag::Bag(FilePath path) : path_(std::move(path)) {
  if (path_.filename() == kRos2Metadata) path_ = absolute(path_).parent_path();
  const std::vector<FilePath> parts = is_directory(path_) ? parts_in(path_) : std::vector{path_};
  for (const FilePath& part : parts) {
    try {
      files_.push_back(open_part(part));
      if (files_.back()->is_cut)
        warnings_.push_back(part.string() + " is cut short; using everything before the cut");
    } catch (const InputError& error) {
      // A recorder that dies just after it starts a new part leaves next to nothing in it.
      if (files_.empty() || &part != &parts.back()) throw;
      warnings_.push_back(std::string(error.what()) + "; using the parts before it");
    }
  }
  index_topics();
  if (topics_.empty())
    throw InputError(path_, files_.back()->is_cut ? "is truncated before its first message"
                                                  : "holds no messages");
}

void Bag::index_topics() {
  std::map<std::pair<std::string, std::string>, std::pair<Topic, std::vector<Share>>> found;
  for (uint32_t file = 0; file < files_.size(); ++file) {
    const auto& channels = files_[file]->channels;
    for (uint32_t piece = 0; piece < files_[file]->pieces.size(); ++piece) {
      for (const auto& [channel, count] : files_[file]->pieces[piece].counts) {
        const auto known = channels.find(channel);
        if (known == channels.end() || count == 0) continue;
        const Topic& own = known->second;
        auto& [topic, shares] =
            found.try_emplace({own.name, own.type}, own, std::vector<Share>()).first->second;
        if (shares.empty() || shares.back().file != file || shares.back().piece != piece)
          shares.push_back({file, piece, 0});
        shares.back().end = topic.count += count;
      }
    }
  }
  for (auto& [key, entry] : found) {
    topics_.push_back(entry.first);
    shares_.push_back(std::move(entry.second));
  }
}

// The readers of scans and of poses pass through the same pieces at about the same time.
std::shared_ptr<const Batch> Bag::batch_of(const Share& share) {
  constexpr size_t kBatchesKept = 3;

  const BagFile::Piece& piece = files_[share.file]->pieces[share.piece];
  for (const auto& [kept, batch] : recent_) {
    if (kept == &piece) return batch;
  }
  recent_.remove_if([](const auto& kept) { return kept.second->bytes.size() > kLargeBatch; });
  if (recent_.size() == kBatchesKept) recent_.pop_front();
  return recent_.emplace_back(&piece, std::make_shared<Batch>(files_[share.file]->load(piece)))
      .second;
}

Bag::Slice Bag::slice_with(size_t topic, size_t index) {
  const std::vector<Share>& shares = shares_[topic];
  const auto share = std::ranges::upper_bound(shares, index, {}, &Share::end);
  Slice slice{share == shares.begin() ? 0 : share[-1].end, {}};
  const std::shared_ptr<const Batch> batch = batch_of(*share);
  const auto& channels = files_[share->file]->channels;
  for (const auto& [channel, log_time, offset, size] : batch->entries) {
    const auto own = channels.find(channel);
    if (own == channels.end() || own->second.name != topics_[topic].name ||
        own->second.type != topics_[topic].type)
      continue;
    slice.messages.push_back({{batch, &batch->bytes},
                              std::string_view(batch->bytes).substr(offset, size),
                              own->second.encoding,
                              log_time});
  }
  if (slice.messages.size() != share->end - slice.first)
    throw InputError(place_of(topic, index), "the bag's index does not match its messages");
  return slice;
}

size_t Bag::start_for(size_t topic, Nanoseconds time) const {
  size_t start = 0;
  for (const Share& share : shares_[topic]) {
    if (files_[share.file]->pieces[share.piece].end_time >= time) break;
    start = share.end;
  }
  return start;
}

}  // namespace cenote
