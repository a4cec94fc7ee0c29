#include "cenote/tools/cli/settings_text.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {
namespace {

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

std::string_view section_of(std::string_view key) {
  return key.substr(0, key.find('.') == std::string_view::npos ? 0 : key.find('.'));
}

std::string_view name_of(std::string_view key) { return key.substr(key.rfind('.') + 1); }

// The name counts for more than the section, which people often leave out or get wrong.
const Field& nearest_field(const Fields& fields, const std::string& key) {
  return *std::ranges::min_element(fields, {}, [&](const Field& field) {
    return edit_distance(key, field.key) + 4 * edit_distance(name_of(key), name_of(field.key));
  });
}

std::string_view stripped(std::string_view text, std::string_view padding) {
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
  return text.substr(0, text.find_last_not_of(padding) + 1);
}

struct ValueParser {
  std::string_view text;

  [[noreturn]] void fail(const std::string& expected) const {
    throw InputError(fmt::format("expected {}, but got \"{}\"", expected, text));
  }
  void operator()(bool* value) const {
    if (text != "true" && text != "false") fail("true or false");
    *value = text == "true";
  }
  template <std::integral Whole>
  void operator()(Whole* value) const {
    const auto [end, error] = std::from_chars(text.begin(), text.end(), *value);
    if (error == std::errc::result_out_of_range) fail("a smaller number");
    if (error != std::errc() || end != text.end()) {
      fail(std::is_signed_v<Whole> ? "a whole number" : "a whole number from 0");
    }
  }
  void operator()(double* value) const {
    const auto number = parse_number(stripped(text, " "));
    if (!number) fail("a number");
    *value = *number;
  }
  void operator()(std::string* value) const { *value = text; }
  void operator()(std::vector<double>* values) const {
    const std::string_view list = stripped(text, "[] ");
    values->clear();
    for (size_t start = 0; start <= list.size() && !list.empty();) {
      const size_t end = std::min(list.find(',', start), list.size());
      const auto number = parse_number(stripped(list.substr(start, end - start), " "));
      if (!number) fail("numbers separated by commas");
      values->push_back(*number);
      start = end + 1;
    }
  }
  void operator()(const Choice& choice) const {
    const auto found = std::ranges::find(choice.names, stripped(text, "\""));
    if (found == choice.names.end()) fail(fmt::format("{}", fmt::join(choice.names, " or ")));
    choice.set(found - choice.names.begin());
  }
};

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    const bool is_control = std::iscntrl(static_cast<unsigned char>(letter)) != 0;
    result += is_control ? fmt::format("\\u{:04x}", letter + 0) : std::string(1, letter);
  }
  return result + '"';
}

struct ValuePrinter {
  template <typename Number>
  std::string operator()(const Number* value) const {
    return fmt::format("{}", *value);
  }
  // TOML's integers are signed.
  std::string operator()(const uint64_t* value) const {
    return *value >> 63 == 0 ? std::to_string(*value) : toml_string(std::to_string(*value));
  }
  std::string operator()(const std::string* value) const { return toml_string(*value); }
  std::string operator()(const std::vector<double>* values) const {
    return fmt::format("[{}]", fmt::join(*values, ", "));
  }
  std::string operator()(const Choice& choice) const {
    return toml_string(choice.names[choice.get()]);
  }
};

std::string text_of(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
  if (!node.is_array()) return "a date or a table";
  std::vector<std::string> items;
  for (const toml::node& item : *node.as_array()) items.push_back(text_of(item));
  return fmt::format("[{}]", fmt::join(items, ","));
}

void flatten(const toml::table& table, const std::string& prefix, const std::string& file,
             std::vector<Assignment>& assignments) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (node.is_table()) {
      flatten(*node.as_table(), key + ".", file, assignments);
    } else {
      assignments.push_back(
          {key, text_of(node), fmt::format("{}:{}", file, node.source().begin.line)});
    }
  }
}

}  // namespace

void assign(const Fields& fields, const Assignment& assignment) {
  const auto& [key, value, place] = assignment;
  const auto field = std::ranges::find(fields, key, &Field::key);
  if (field == fields.end()) {
    throw InputError(place, fmt::format("unknown setting \"{}\"; did you mean \"{}\"?", key,
                                        nearest_field(fields, key).key));
  }
  try {
    std::visit(ValueParser{value}, field->value);
  } catch (const InputError& error) {
    throw InputError(place + ": " + key, error.what());
  }
  try {
    validate({*field});
  } catch (const InputError& error) {
    throw InputError(place, error.what());
  }
}

std::vector<Assignment> read_toml(const std::filesystem::path& path) {
  std::vector<Assignment> assignments;
  std::error_code ignored;
  if (file_size(path, ignored) == 0) return assignments;
  try {
    flatten(toml::parse(read_text(path)), "", path, assignments);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}:{}", path.string(), error.source().begin.line),
                     std::string(error.description()));
  }
  return assignments;
}

std::string toml_of(const Fields& fields) {
  std::vector<std::string_view> sections{""};
  for (const Field& field : fields) {
    const std::string_view section = section_of(field.key);
    if (std::ranges::count(sections, section) == 0) sections.push_back(section);
  }
  std::string text;
  for (const std::string_view section : sections) {
    if (!section.empty()) text += fmt::format("\n[{}]\n", section);
    for (const Field& field : fields) {
      if (section_of(field.key) != section) continue;
      const auto* choice = std::get_if<Choice>(&field.value);
      text +=
          fmt::format("# {}{}\n{} = {}\n", field.comment,
                      choice != nullptr ? fmt::format(" ({})", fmt::join(choice->names, ", ")) : "",
                      name_of(field.key), std::visit(ValuePrinter(), field.value));
    }
  }
  return text;
}

Facts facts_of(const Fields& fields) {
  Facts facts;
  for (const Field& field : fields) {
    std::visit(
        [&]<typename Value>(const Value& value) {
          if constexpr (std::same_as<Value, Choice>) {
            facts.emplace_back(field.key, value.names[value.get()]);
          } else {
            facts.emplace_back(field.key, *value);
          }
        },
        field.value);
  }
  return facts;
}

}  // namespace cenote
