#pragma once

#include <string>

#include "core/settings/settings.hpp"

namespace hdrlift {

/// A file that gives exactly these settings. Keys that are not set are left out.
std::string settings_to_toml(const Settings& settings);

/// Whether the value is more than "not set", an empty path or an empty list.
bool is_set(const Value& value);

/// The keys of one section in the table's order. "" is for those above the first section.
std::vector<const Key*> keys_in(std::string_view section);

}  // namespace hdrlift
