#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <typeindex>

#include "cenote/core/frame.hpp"

namespace cenote {

/// Saves or loads values in order, so that one function describes a type in both directions: either
/// its member `archive(Archive&)` or a free `transfer(Archive&, Type&)`.
///
/// Those functions are the format of state.cenote. To change one, raise `kNewestVersion` and keep
/// reading the old layout under a test of `version()`.
class Archive {
 public:
  static constexpr uint32_t kNewestVersion = 10;
  using Sink = std::function<void(std::span<const char>)>;
  /// Fills as much as it can, and returns how much that is.
  using Source = std::function<size_t(std::span<char>)>;

  static Archive saving(Sink sink);
  /// `name` is for messages.
  static Archive loading(Source source, uint32_t version, std::string name);

  bool is_loading() const { return static_cast<bool>(source_); }
  uint32_t version() const { return version_; }
  void flush();

  /// Throws `InputError` unless what was loaded passes a test.
  void require(bool holds, const char* what) const;
  void bytes(void* data, size_t size);

  template <typename... Values>
  void operator()(Values&... values) {
    (one(values), ...);
  }

  template <typename Enum>
  void choice(Enum& value, Enum last) {
    auto index = static_cast<uint32_t>(value);
    one(index);
    require(index <= static_cast<uint32_t>(last), "a choice");
    value = static_cast<Enum>(index);
  }

  /// A sequence grows only as its items arrive, so a false length allocates nothing.
  template <typename Sequence, typename Transfer>
  void each(Sequence& items, Transfer&& transfer_item) {
    uint64_t count = items.size();
    one(count);
    if (!is_loading()) {
      for (auto& item : items) transfer_item(item);
      return;
    }
    for (items.clear(); count > 0; --count) transfer_item(items.emplace_back());
  }

  template <typename Map, typename Transfer>
  void each_entry(Map& map, Transfer&& transfer_value) {
    std::vector<typename Map::key_type> keys;
    for (const auto& entry : map) keys.push_back(entry.first);
    one(keys);
    if (is_loading()) map.clear();
    for (const auto& key : keys) transfer_value(map[key]);
  }

  template <typename Value, typename Transfer>
  void maybe(std::optional<Value>& value, Transfer&& transfer_value) {
    bool is_there = value.has_value();
    one(is_there);
    if (is_loading()) value = is_there ? std::optional(Value()) : std::nullopt;
    if (value) transfer_value(*value);
  }

  /// Lasts as long as the archive, for a type to remember what it has stored already.
  template <typename Table>
  Table& table() {
    std::shared_ptr<void>& found = tables_[typeid(Table)];
    if (!found) found = std::make_shared<Table>();
    return *static_cast<Table*>(found.get());
  }

 private:
  Archive() = default;

  template <typename Value>
  void one(Value& value) {
    if constexpr (std::is_arithmetic_v<Value> && !std::same_as<Value, bool>) {
      bytes(&value, sizeof value);
    } else if constexpr (requires { value.archive(*this); }) {
      value.archive(*this);
    } else {
      transfer(*this, value);
    }
  }

  Sink sink_;
  Source source_;
  uint32_t version_ = kNewestVersion;
  std::string name_;
  std::vector<char> buffer_;
  size_t used_ = 0;
  std::map<std::type_index, std::shared_ptr<void>> tables_;
};

void transfer(Archive& archive, bool& flag);
void transfer(Archive& archive, std::string& text);
void transfer(Archive& archive, Pose& pose);
void transfer(Archive& archive, StampedPose& stamped);
void transfer(Archive& archive, Scan& scan);

template <typename Number, int Rows, int Columns>
void transfer(Archive& archive, Eigen::Matrix<Number, Rows, Columns>& matrix) {
  archive.bytes(matrix.data(), sizeof(Number) * Rows * Columns);
}

template <typename Number, int Rows, int Columns>
void transfer(Archive& archive, Eigen::Array<Number, Rows, Columns>& array) {
  archive.bytes(array.data(), sizeof(Number) * Rows * Columns);
}

template <typename Item>
void transfer(Archive& archive, std::vector<Item>& items) {
  archive.each(items, [&](Item& item) { archive(item); });
}

template <typename Value>
void transfer(Archive& archive, std::optional<Value>& value) {
  archive.maybe(value, [&](Value& held) { archive(held); });
}

void transfer(Archive& archive, std::vector<bool>& flags);
void transfer(Archive& archive, std::set<size_t>& numbers);

}  // namespace cenote
