#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace cenote {

/// An enum seen as one of several names, listed in the enum's order.
struct Choice {
  template <typename Enum>
  Choice(Enum& value, std::vector<std::string> value_names)
      : names(std::move(value_names)),
        get([&value] { return static_cast<size_t>(value); }),
        set([&value](size_t index) { value = static_cast<Enum>(index); }) {}

  /// The first name stands for no value.
  template <typename Enum>
  Choice(std::optional<Enum>& value, std::vector<std::string> value_names)
      : names(std::move(value_names)),
        get([&value] { return value ? static_cast<size_t>(*value) + 1 : 0; }),
        set([&value](size_t index) {
          value = index == 0 ? std::nullopt : std::optional(static_cast<Enum>(index - 1));
        }) {}

  std::vector<std::string> names;
  std::function<size_t()> get;
  std::function<void(size_t)> set;
};

/// Describes one member of a config struct, for validation, TOML and `cenote config`.
struct Field {
  std::string key;
  std::variant<bool*, int*, uint64_t*, double*, std::string*, std::vector<double>*, Choice> value;
  std::string comment;
  double lowest = -std::numeric_limits<double>::max();
  double highest = std::numeric_limits<double>::max();
};

using Fields = std::vector<Field>;

/// Throws `InputError` for the first number outside its field's range.
void validate(const Fields& fields);

/// Returns `config` if it is valid. Needs a `fields_of(Config&)`.
template <typename Config>
Config validated(Config config) {
  validate(fields_of(config));
  return config;
}

}  // namespace cenote
