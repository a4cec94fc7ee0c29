#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace cenote {

struct Fact;
/// What a command has to say, in order. It becomes JSON for programs and a table for people.
using Facts = std::vector<Fact>;

struct Fact {
  using Numbers = std::vector<double>;
  using Sentences = std::vector<std::string>;
  using Value = std::variant<bool, int64_t, double, std::string, Numbers, std::vector<Numbers>,
                             Sentences, Facts, std::vector<Facts>>;

  template <typename Any>
  Fact(std::string name, Any any) : key(std::move(name)) {
    if constexpr (std::integral<Any> && !std::same_as<Any, bool>) {
      value = static_cast<int64_t>(any);
    } else {
      value = std::move(any);
    }
  }

  std::string key;
  Value value;
};

template <typename Rows>
std::vector<Fact::Numbers> lists_of(const Rows& rows) {
  std::vector<Fact::Numbers> lists;
  for (const auto& row : rows) lists.emplace_back(row.begin(), row.end());
  return lists;
}

template <typename Row>
Fact::Numbers list_of(const Row& row) {
  return {row.begin(), row.end()};
}

/// Throws `InputError` if there is no such key.
double number_of(const Facts& facts, const std::string& key);
void append(Facts& facts, const Facts& more);
/// Appends only those whose keys are new.
void add_missing(Facts& facts, const Facts& more);
/// Throws `InputError` if there is no such key.
const Fact::Value& value_of(const Facts& facts, const std::string& key);

std::string json_of(const Facts& facts);
/// One row for each key, and one column for each set of facts.
std::string table_of(const std::vector<Facts>& columns);
/// A table leaves out sentences, which have been said on standard error.
void print(const Facts& facts, bool as_json);

/// The numbers, strings and lists of either at the top of a JSON object.
Facts read_facts(const std::filesystem::path& path);

}  // namespace cenote
