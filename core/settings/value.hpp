#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/settings/key.hpp"
#include "core/settings/paths.hpp"

namespace hdrlift {

/// A key of the table, and a value that it accepts.
struct Assignment {
  const Key* key = nullptr;
  Value value;
};

/// The key with this name, in any case. Throws Error, with a suggestion.
const Key& require_key(std::string_view name);

/// Reads a value as people type it, without its quotes. Throws Error, with the key, the cause and a
/// suggestion.
Value parse_value(const Key& key, std::string_view text, const PathBase& base);
/// Reads "key=value", where the value may be in quotes. Throws as `parse_value` does.
Assignment parse_assignment(std::string_view text, const PathBase& base);
/// Splits at semicolons, except in a value in quotes, and drops empty parts.
std::vector<std::string> split_assignments(std::string_view list);

/// As it is written in TOML. A value that is not set is "auto".
std::string format_value(const Value& value);
/// As `parse_assignment` reads it.
std::string format_assignment(const Assignment& assignment);
std::vector<std::string> format_assignments(const std::vector<Assignment>& assignments);
/// In words: "a number from 10 to 10000".
std::string accepted_values(const Key& key);
/// What to write for a number with a comma in it, or nothing when the text is not one.
std::optional<std::string> comma_advice(std::string_view text);

}  // namespace hdrlift
