#include "cenote/drivers/settings/settings_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/text_cells.hpp"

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

std::string_view key_name_of(std::string_view key) { return key.substr(key.rfind('.') + 1); }

// The name counts for more than the section, which people often leave out or get wrong.
const Field& nearest_field(const Fields& fields, const std::string& key) {
  return *std::ranges::min_element(fields, {}, [&](const Field& field) {
    return edit_distance(key, field.key) +
           4 * edit_distance(key_name_of(key), key_name_of(field.key));
  });
}

// Files keep the older key, so that every release can read them.
std::string stored_key_for(const std::string& key) {
  if (key == "filter.match_points") return "filter.lead_points";
  return key == "slam.verify_with_particles" ? "slam.throwaway_test" : key;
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
    const auto found =
        std::ranges::find(choice.names, stripped(lower_case(in_ascii(text)), "\". "));
    if (found == choice.names.end()) fail(fmt::format("{}", fmt::join(choice.names, " or ")));
    choice.set(found - choice.names.begin());
  }
};

struct ValuePrinter {
  template <typename Number>
  std::string operator()(const Number* value) const {
    return fmt::format("{}", *value);
  }
  // TOML's integers are signed.
  std::string operator()(const uint64_t* value) const {
    return *value >> 63 == 0 ? std::to_string(*value) : in_quotes(std::to_string(*value));
  }
  std::string operator()(const std::string* value) const { return in_quotes(*value); }
  std::string operator()(const std::vector<double>* values) const {
    return fmt::format("[{}]", fmt::join(*values, ", "));
  }
  std::string operator()(const Choice& choice) const {
    return in_quotes(choice.names[choice.get()]);
  }
};

// TOML must be UTF-8, but file names and comments need not be. So the parser gets each byte beyond
// ASCII as a private-use character if it is in a string, and otherwise as a space.
std::string shielded(std::string_view text) {
  std::string result;
  char until = 0;  // what ends the string or comment that this is in
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte >= 0x80) {
      result += until == '"' || until == '\''
                    ? std::string{'\xef', static_cast<char>(0x9c | byte >> 6),
                                  static_cast<char>(byte & 0xbf)}
                    : " ";
      continue;
    }
    result += text[i];
    if (until == '"' && text[i] == '\\' && i + 1 < text.size()) {
      result += text[++i];
    } else if (until != 0) {
      until = text[i] == until ? '\0' : until;
    } else if (text[i] == '"' || text[i] == '\'' || text[i] == '#') {
      until = text[i] == '#' ? '\n' : text[i];
    }
  }
  return result;
}

std::string unshielded(std::string_view text) {
  std::string result;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool is_shielded =
        text[i] == '\xef' && i + 2 < text.size() && (text[i + 1] & 0xfe) == 0x9e;
    result += is_shielded ? static_cast<char>(text[i + 1] << 6 | (text[i + 2] & 0x3f)) : text[i];
    i += is_shielded ? 2 : 0;
  }
  return result;
}

std::string text_of(const toml::node& node) {
  if (const auto* text = node.as_string()) return unshielded(text->get());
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

Assignment assignment_of(const std::string& key_and_value) {
  const size_t sign = key_and_value.find('=');
  if (sign == std::string::npos) throw InputError("--set " + key_and_value, "expected key=value");
  return {key_and_value.substr(0, sign), key_and_value.substr(sign + 1), "--set"};
}

void assign(const Fields& fields, const Assignment& assignment) {
  const auto& [key, value, place] = assignment;
  const auto field = std::ranges::find(fields, stored_key_for(lower_case(key)), &Field::key);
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
  std::error_code ignored;
  return parse_toml(file_size(path, ignored) == 0 ? "" : read_text(path), path);
}

std::vector<Assignment> parse_toml(std::string_view text, const std::string& file) {
  std::vector<Assignment> assignments;
  try {
    flatten(toml::parse(shielded(text)), "", file, assignments);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}:{}", file, error.source().begin.line),
                     std::string(error.description()));
  }
  return assignments;
}

std::string value_text(const Field& field) { return std::visit(ValuePrinter(), field.value); }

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
                      key_name_of(field.key), value_text(field));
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
