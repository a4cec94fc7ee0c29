#include "cenote/team/internal/sharing/record_log.hpp"

#include "cenote/core/error.hpp"

namespace cenote::team {
namespace {

bool falls_to(MemberId member, const Holding& lacking, const Inventory& of_needy,
              const PeerTable& peer_table) {
  if (member == lacking.author) return true;
  if (lacking.is_heard) return false;
  return std::ranges::none_of(peer_table.neighbours(), [&](const auto& entry) {
    const std::optional<Inventory>& inventory = entry.second.inventory;
    return entry.first > member && of_needy.holding_of(entry.first).is_heard && inventory &&
           inventory->holding_of(lacking.author).count > lacking.count;
  });
}

}  // namespace

uint32_t RecordLog::count_of(MemberId author) const {
  const auto found = logs_.find(author);
  return found == logs_.end() ? 0 : static_cast<uint32_t>(found->second.entries.size());
}

std::vector<Holding> RecordLog::holdings() const {
  std::vector<Holding> all;
  for (const auto& [author, log] : logs_)
    all.push_back(
        {author, count_of(author), log.early.empty() ? UINT32_MAX : log.early.begin()->first});
  return all;
}

std::vector<Bytes> RecordLog::add(RecordMessage record_message, double now) {
  constexpr size_t kMostAuthors = 1000;
  constexpr size_t kMostEarly = 1000;
  if (logs_.size() >= kMostAuthors && !logs_.contains(record_message.author))
    throw InputError("a message", "is from one member too many");
  auto& [entries, early] = logs_[record_message.author];
  if (record_message.sequence < entries.size()) {
    entries[record_message.sequence].aired_at = now;
    return {};
  }
  early[record_message.sequence] = {
      std::make_shared<const std::string>(std::move(record_message.record)), now};
  if (early.size() > kMostEarly) early.erase(std::prev(early.end()));
  std::vector<Bytes> ready;
  while (!early.empty() && early.begin()->first == entries.size())
    ready.push_back(entries.emplace_back(early.extract(early.begin()).mapped()).record);
  return ready;
}

std::vector<RecordMessage> RecordLog::repairs(MemberId member, const PeerTable& peer_table,
                                              double now, double patience) {
  constexpr size_t kBytesAtOnce = 400'000;
  constexpr size_t kRecordsAtOnce = 300;
  std::vector<RecordMessage> record_messages;
  size_t bytes = 0;
  for (const auto& [id, neighbour] : peer_table.neighbours()) {
    if (!neighbour.inventory) continue;
    for (auto& [author, log] : logs_) {
      const Holding lacking = neighbour.inventory->holding_of(author);
      const uint32_t end = std::min(lacking.gap_end, count_of(author));
      if (lacking.count >= end || !falls_to(member, lacking, *neighbour.inventory, peer_table))
        continue;
      for (uint32_t i = lacking.count; i < end; ++i) {
        Entry& entry = log.entries[i];
        if (neighbour.inventory_at < entry.aired_at + patience) break;
        if (bytes >= kBytesAtOnce || record_messages.size() >= kRecordsAtOnce)
          return record_messages;
        entry.aired_at = now;
        bytes +=
            record_messages.emplace_back(RecordMessage{author, i, *entry.record}).record.size();
      }
    }
  }
  return record_messages;
}

void RecordLog::for_each(const std::function<void(MemberId, const Bytes&)>& visit) const {
  for (const auto& [author, log] : logs_) {
    for (const Entry& entry : log.entries) visit(author, entry.record);
  }
}

void RecordLog::archive(Archive& archive) {
  archive.each_entry(logs_, [&](Log& log) {
    archive.each(log.entries, [&](Entry& entry) {
      std::string bytes = entry.record ? *entry.record : "";
      archive(bytes);
      if (archive.is_loading()) entry.record = std::make_shared<const std::string>(bytes);
    });
  });
}

}  // namespace cenote::team
