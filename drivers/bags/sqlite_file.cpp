// ROS 2's sqlite3 storage.

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/bag_file.hpp"

namespace cenote {
namespace {

class Query {
 public:
  Query(sqlite3* database, const std::string& text)
      : status_(sqlite3_prepare_v2(database, text.c_str(), -1, &statement_, nullptr)) {}
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;
  ~Query() { sqlite3_finalize(statement_); }

  bool next() {
    return statement_ != nullptr && (status_ = sqlite3_step(statement_)) == SQLITE_ROW;
  }
  bool has_failed() const { return status_ != SQLITE_DONE; }
  int64_t number(int column) const { return sqlite3_column_int64(statement_, column); }
  Nanoseconds time(int column) const {
    return std::clamp<int64_t>(number(column), 0, INT64_MAX / 2);
  }
  std::string_view bytes(int column) const {
    const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
    return {data, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
  }

 private:
  sqlite3_stmt* statement_ = nullptr;
  int status_;
};

// Opening a journalled file writes beside it, so that is done only if its journal holds messages.
std::string uri_of(const FilePath& path) {
  std::string uri = "file:";
  for (const char letter : absolute(path).string())
    uri += letter == '/' ? "/" : fmt::format("%{:02x}", static_cast<uint8_t>(letter));
  std::error_code error;
  const bool has_journal = file_size(FilePath(path.string() + "-wal"), error) > 0 && !error;
  return uri + (has_journal ? "" : "?immutable=1");
}

// A piece's offset and size count rows.
class SqliteFile : public BagFile {
 public:
  SqliteFile(const FilePath& path, std::string name) : name_(std::move(name)) {
    format = "rosbag2";
    sqlite3* opened = nullptr;
    sqlite3_open_v2(uri_of(path).c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(opened);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    // Without this, a file that is shorter than its header says is refused outright.
    Query(opened, "PRAGMA writable_schema = ON").next();
    Query topics(opened, "SELECT id, name, type, serialization_format FROM topics");
    while (topics.next()) {
      add_channel(topics.number(0), topics.bytes(1), topics.bytes(2),
                  topics.bytes(3) == "cdr" ? Encoding::cdr : Encoding::other);
    }
    if (topics.has_failed())
      throw InputError(name_,
                       std::string("is not a readable ROS 2 bag: ") + sqlite3_errmsg(opened));
    const std::string header = read_bytes(path, 32);
    const auto byte = [&](size_t i) -> uint64_t { return static_cast<uint8_t>(header.at(i)); };
    const uint64_t page = (byte(16) << 8 | byte(17) << 16);
    is_cut = file_size(path) < page * (byte(28) << 24 | byte(29) << 16 | byte(30) << 8 | byte(31));
    cut_into_pieces();
  }

  Batch load(const Piece& piece) override {
    Batch batch;
    Query rows(database_.get(), fmt::format("SELECT topic_id, timestamp, data FROM messages WHERE "
                                            "rowid >= {} ORDER BY rowid LIMIT {}",
                                            static_cast<int64_t>(piece.offset), piece.size));
    while (rows.next()) {
      const std::string_view data = rows.bytes(2);
      batch.entries.push_back(
          {static_cast<uint32_t>(rows.number(0)), rows.time(1), batch.bytes.size(), data.size()});
      batch.bytes += data;
    }
    if (rows.has_failed())
      throw InputError(
          name_, fmt::format("is corrupt after message {}", piece.offset + batch.entries.size()));
    return batch;
  }

 private:
  // In a file that is cut, a row counts only if all of its data can be read.
  void cut_into_pieces() {
    constexpr uint64_t kBytesForARow = 64;
    Query rows(
        database_.get(),
        fmt::format("SELECT rowid, topic_id, timestamp, length(data){} FROM messages NOT INDEXED",
                    is_cut ? ", data" : ""));
    while (rows.next()) {
      if (pieces.empty() || pieces.back().unpacked_size >= kPieceBytes)
        pieces.push_back({static_cast<uint64_t>(rows.number(0))});
      Piece& piece = pieces.back();
      ++piece.size;
      piece.unpacked_size += rows.number(3) + kBytesForARow;
      piece.count(rows.number(1), 1, rows.time(2));
    }
    is_cut = is_cut || rows.has_failed();
  }

  std::string name_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
};

}  // namespace

std::unique_ptr<BagFile> open_sqlite_file(const FilePath& path, const std::string& name) {
  return std::make_unique<SqliteFile>(path, name);
}

}  // namespace cenote
