#include "cenote/drivers/files/facts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {
namespace {

using Json = nlohmann::ordered_json;

Json to_json_value(const Facts& facts);

template <typename Plain>
Json to_json_value(const Plain& value) {
  return value;
}

Json to_json_value(const std::vector<Facts>& list) {
  Json array = Json::array();
  for (const Facts& facts : list) array.push_back(to_json_value(facts));
  return array;
}

Json to_json_value(const Facts& facts) {
  Json object = Json::object();
  for (const Fact& fact : facts) {
    object[fact.key] =
        std::visit([](const auto& value) { return to_json_value(value); }, fact.value);
  }
  return object;
}

std::string cell_of(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) {
    const double number = value.get<double>();
    return std::abs(number) >= 1e5 ? fmt::format("{:.1f}", number) : fmt::format("{:.5g}", number);
  }
  if (!value.is_structured()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& item : value.items()) {
    parts.push_back((value.is_object() ? item.key() + "=" : "") + cell_of(item.value()));
  }
  const bool is_nested = !value.empty() && value.front().is_structured();
  return fmt::format("{}", fmt::join(parts, is_nested ? "; " : ", "));
}

}  // namespace

const Fact::Value& value_of(const Facts& facts, const std::string& key) {
  const auto found = std::ranges::find(facts, key, &Fact::key);
  if (found == facts.end()) throw InputError("the summary has no " + key);
  return found->value;
}

double number_of(const Facts& facts, const std::string& key) {
  const Fact::Value& value = value_of(facts, key);
  if (const auto* whole = std::get_if<int64_t>(&value)) return static_cast<double>(*whole);
  if (const auto* number = std::get_if<double>(&value)) return *number;
  throw InputError("the summary's " + key + " is not a number");
}

void add_missing(Facts& facts, const Facts& more) {
  for (const Fact& fact : more) {
    if (std::ranges::count(facts, fact.key, &Fact::key) == 0) facts.push_back(fact);
  }
}

void append(Facts& facts, const Facts& more) {
  facts.insert(facts.end(), more.begin(), more.end());
}

std::string json_of(const Facts& facts) {
  return to_json_value(facts).dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string table_of(const std::vector<Facts>& columns) {
  std::vector<std::string> keys;
  for (const Facts& facts : columns) {
    for (const Fact& fact : facts) {
      if (std::holds_alternative<Fact::Sentences>(fact.value)) continue;
      if (std::ranges::count(keys, fact.key) == 0) keys.push_back(fact.key);
    }
  }
  std::vector<std::string> rows = keys;
  for (const Facts& facts : columns) {
    const size_t width = std::ranges::max(rows, {}, &std::string::size).size() + 2;
    const Json values = to_json_value(facts);
    for (size_t row = 0; row < rows.size(); ++row) {
      rows[row].resize(width, ' ');
      rows[row] += cell_of(values.value(keys[row], Json("-")));
    }
  }
  return fmt::format("{}\n", fmt::join(rows, "\n"));
}

void print(const Facts& facts, bool as_json) {
  fmt::print("{}", as_json ? json_of(facts) : table_of({facts}));
}

Facts read_facts(const std::filesystem::path& path) {
  const Json object = Json::parse(read_text(path), nullptr, false);
  if (!object.is_object()) throw InputError(path, "is not a JSON object; is it truncated?");
  Facts facts;
  for (const auto& item : object.items()) {
    const Json& value = item.value();
    if (value.is_number_integer()) facts.emplace_back(item.key(), value.get<int64_t>());
    if (value.is_number_float()) facts.emplace_back(item.key(), value.get<double>());
    if (value.is_string()) facts.emplace_back(item.key(), value.get<std::string>());
    if (!value.is_array()) continue;
    if (std::ranges::all_of(value, &Json::is_string)) {
      facts.emplace_back(item.key(), value.get<Fact::Sentences>());
    } else if (std::ranges::all_of(value, &Json::is_number)) {
      facts.emplace_back(item.key(), value.get<Fact::Numbers>());
    }
  }
  return facts;
}

}  // namespace cenote
