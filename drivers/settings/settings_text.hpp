#pragma once

#include <filesystem>

#include "cenote/core/internal/fields.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Throws `InputError` for a bad value, or for an unknown key, suggesting the nearest known one.
void assign(const Fields& fields, const Assignment& assignment);

std::vector<Assignment> read_toml(const std::filesystem::path& path);

/// `file` is for messages.
std::vector<Assignment> parse_toml(std::string_view text, const std::string& file);

/// A setting's value as it stands in TOML.
std::string value_text(const Field& field);
/// Every field under its section, with its comment. Numbers read back exactly.
std::string toml_of(const Fields& fields);
Facts facts_of(const Fields& fields);

}  // namespace cenote
